/* exported Trail */

/** How long scrolling must rest before its position is saved, in milliseconds. */
const SAVING_DELAY = 250;

/**
 * The page's entries in the browser's history. The fragment of each says what is shown, and its
 * state says how the panes were scrolled.
 * @template View
 */
class Trail {
  /**
   * @param {() => View} view how the panes are scrolled now
   * @param {(fragment: string, view: View | null) => void} restore
   */
  constructor(view, restore) {
    this.view = view;
    this.restore = restore;
    /** @type {string | undefined} */
    this.run = undefined;
    this.timer = 0;
    addEventListener("popstate", () => this.arrive());
    const saveSoon = () => {
      clearTimeout(this.timer);
      this.timer = window.setTimeout(() => this.save(), SAVING_DELAY);
    };
    for (const type of ["scroll", "click"]) addEventListener(type, saveSoon, { capture: true });
  }

  /** Shows the current entry. */
  arrive() {
    this.run = undefined;
    this.restore(location.hash.slice(1), history.state);
  }

  /**
   * Adds an entry. Visits in a row with the same `run`, such as the letters of one search, share one.
   * @param {string} fragment
   * @param {string} [run]
   */
  visit(fragment, run) {
    if (fragment === location.hash.slice(1)) return;
    const continues = run !== undefined && run === this.run;
    this.run = run;
    if (!continues) this.save();
    Trail.write(continues ? "replaceState" : "pushState", null, `#${fragment}`);
  }

  save() {
    Trail.write("replaceState", this.view(), location.hash);
  }

  /**
   * @param {"pushState" | "replaceState"} method
   * @param {unknown} state
   * @param {string} hash
   */
  static write(method, state, hash) {
    try {
      history[method](state, "", location.href.split("#")[0] + hash);
    } catch (error) {
      // A browser may refuse in a sandboxed frame, or while a key is held down. The page works without.
      if (!(error instanceof DOMException)) throw error;
    }
  }
}
