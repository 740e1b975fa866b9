/* exported ChainView */
/* global byId, element, prose */

/**
 * After a step the value is at `point`. If it went through a `call`, that is where the step is said to be.
 * @typedef {{ point: number, call: number | null, reason: string, context?: string }} Step
 */

/**
 * @typedef {object} Chain
 * @property {(Node | string)[]} heading
 * @property {Step[]} steps
 */

/** The pane for a chain. It has its own place below the details, and stays while its steps are followed. */
class ChainView {
  /**
   * @param {Place[]} points
   * @param {(point: number) => number} visibleAt what is selected in place of a point
   * @param {{ follow: (step: number) => void, askWhyCalled: (step: number) => void, close: () => void }} actions
   */
  constructor(points, visibleAt, actions) {
    this.visibleAt = visibleAt;
    this.points = points;
    this.actions = actions;
    /** @type {Step[]} */
    this.steps = [];
    /** For each step, the point that following it selects. @type {number[]} */
    this.places = [];
    byId("close-chain").onclick = actions.close;
  }

  /** @param {Chain | undefined} chain */
  show(chain) {
    const pane = byId("explanation");
    if (pane.contains(document.activeElement)) byId("source").focus();
    this.steps = chain?.steps ?? [];
    this.places = this.steps.map(({ point, call }) => this.visibleAt(call ?? point));
    pane.hidden = !chain;
    byId("question").replaceChildren(element("span", {}, chain?.heading ?? null));
    const list = element("ol", { id: "chain" }, this.steps.map((step, index) => this.item(step, index)));
    byId("chain").replaceWith(list);
  }

  /**
   * @param {Step} step
   * @param {number} index
   * @returns {HTMLElement}
   */
  item({ point, call, reason, context }, index) {
    /** @type {(text: string, act: (step: number) => void) => HTMLElement} */
    const link = (text, act) => element("button", { className: "link", onclick: () => act(index) }, text);
    return element("li", {},
      link(this.points[call ?? point].position, this.actions.follow), " ", prose(reason),
      context ? element("span", { className: "faint" }, ` in ${context}`) : null,
      call === null ? null : [" ", link("(why?)", this.actions.askWhyCalled)]);
  }

  /** @param {number | undefined} step */
  markCurrent(step) {
    byId("chain").querySelector("[aria-current]")?.removeAttribute("aria-current");
    const item = byId("chain").children[step ?? -1];
    item?.setAttribute("aria-current", "step");
    item?.scrollIntoView({ block: "nearest" });
  }
}
