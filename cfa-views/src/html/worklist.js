/** The worklist algorithm of 0-CFA, a step at a time. */
class WorklistView {
  constructor({ worklist, points }, source, onStep) {
    Object.assign(this, { worklist, points, source, onStep });
    byId("step").max = worklist.steps.length;
    byId("step").oninput = () => onStep(byId("step").valueAsNumber);
    byId("back").onclick = () => this.move(-1);
    byId("next").onclick = () => this.move(1);
  }

  move(by) {
    byId("step").valueAsNumber += by;
    this.onStep(byId("step").valueAsNumber);
  }

  draw(done) {
    const { worklist, points, source } = this;
    byId("step").valueAsNumber = done;
    const [data, pending] = [[...worklist.data], [...worklist.pending]];
    let taken;
    for (const step of worklist.steps.slice(0, done)) {
      taken = pending.shift();
      for (const { point, set } of step) {
        data[point] = set;
        pending.unshift(point);
      }
    }
    const growths = worklist.steps[done - 1] ?? [];
    const grown = growths.map(({ point }) => point);
    source.mark("selected", done ? source.spansOf(taken) : []);
    source.mark("target", grown.flatMap((point) => source.headOf(point)));

    const edge = (constraint) => {
      const growth = growths.find((growth) => growth.constraint === constraint);
      const effect = growth ? ` adds ${growth.added}` : "";
      return element("p", { className: growth ? "code target" : "code faint" }, constraint + effect);
    };
    const row = (set, point) => element("tr", { className: grown.includes(point) ? "target" : "" },
      [points[point].name, points[point].code, set].map((cell) => element("td", {}, cell)));
    const edges = done ? worklist.edges[taken] : [];
    byId("state").replaceChildren(
      element("h2", {}, done ? `Step ${done} of ${worklist.steps.length}: take ${points[taken].name}` : "The start of 0-CFA"),
      element("h3", {}, pending.length ? "W, the worklist" : "W is empty, so D is the least solution"),
      element("p", { className: "code", id: "pending" }, `[${pending.map((point) => points[point].name).join(", ")}]`),
      ...(done ? [element("h3", {}, `E[${points[taken].name}], its edges`)] : []),
      ...(done && !edges.length ? [element("p", { className: "faint" }, "none")] : edges.map(edge)),
      element("h3", {}, "D, the data"),
      element("table", {}, data.map(row)));
  }
}
