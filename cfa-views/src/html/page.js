/** What is selected, and the mouse and keys that change it. */
class Page {
  constructor(data) {
    this.data = data;
    this.flows = [];
    this.source = new SourceView(data, (point) => this.pick(point));
    this.details = new DetailsView(data, (point, asked) => this.select(point, asked));
    this.worklist = data.worklist && new WorklistView(data, this.source);
    this.calls = this.source.order.filter((point) => data.points[point].callees);
    this.callOf = new Map(this.calls.flatMap((call) => data.points[call].callees.map((callee) => [callee, call])));
    this.functions = this.source.order.filter((point) => data.points[point].function);

    document.title = `${data.title} · cfa`;
    byId("title").textContent = data.title;
    byId("analysis").append(...data.analyses.map(({ name, fits }) =>
      element("option", { disabled: !fits }, fits ? name : `${name} (too large)`)));
    byId("analysis").onchange = () => this.switchAnalysis();
    byId("search").oninput = () => this.search();
    byId("search").onkeydown = (event) => this.pressInSearch(event);
    byId("labels").onclick = () => this.showLabels(!this.hasLabels);
    byId("show-solution").onclick = () => this.switchView(false);
    byId("show-worklist").onclick = () => this.switchView(true);
    if (!this.worklist) {
      Object.assign(byId("show-worklist"), { disabled: true, title: "The program is too large to step through" });
    }
    document.addEventListener("keydown", (event) => this.press(event));
    this.switchAnalysis();
  }

  switchAnalysis() {
    const index = byId("analysis").selectedIndex;
    const name = this.asked && this.flow.values[this.asked.value].name;
    this.flow = this.flows[index] ??= new Flow(this.data.analyses[index]);
    this.source.dim(this.flow.dead, this.data.expressions);
    // The same question, if the value still gets there.
    const value = name && (this.asked.calls ? this.flow.targetsOf(this.asked.at) : this.flow.valuesAt(this.asked.at))
      .find((value) => this.flow.values[value].name === name);
    this.select(this.point, value === undefined ? undefined : { ...this.asked, value });
  }

  /** Lists the functions whose names have the text, those that start with it first. */
  search() {
    const text = byId("search").value.trim().toLowerCase();
    const place = (point) => this.data.points[point].function.toLowerCase().indexOf(text);
    this.found = text ? this.functions.filter((point) => place(point) >= 0).sort((a, b) => Math.sign(place(a)) - Math.sign(place(b))) : [];
    if (this.stepping) this.switchView(false);
    this.select(undefined);
    if (text) this.details.show(this.details.matches(this.flow, this.found));
  }

  pressInSearch({ key }) {
    if (key === "Enter" && this.found?.length) this.select(this.found[0]);
    if (key === "Escape") this.select(undefined);
    if (key === "Enter" || key === "Escape") byId("source").focus();
  }

  showLabels(shown) {
    this.hasLabels = shown;
    byId("labels").ariaPressed = String(shown);
    this.source.showLabels(shown, this.data.expressions);
  }

  switchView(stepping) {
    // The worklist speaks of labels.
    if (stepping) this.showLabels(true);
    this.stepping = stepping;
    byId("details").hidden = byId("analysis").disabled = stepping;
    byId("worklist").hidden = !stepping;
    byId("show-solution").ariaPressed = String(!stepping);
    byId("show-worklist").ariaPressed = String(stepping);
    this.source.dim(stepping ? new Set() : this.flow.dead, this.data.expressions);
    this.select(undefined);
    if (stepping) this.worklist.draw();
  }

  /** A second click on the same place selects what is around it. */
  pick(point) {
    if (this.stepping) return;
    const again = point === this.picked && this.point !== undefined && this.source.contains(this.point, point);
    this.picked = point;
    this.select(again ? this.source.parents[this.point] ?? point : point, undefined, false);
  }

  /** `asked` is a value and the point `at` which to explain it: as a target, if it `calls`. */
  select(chosen, asked, scroll = true) {
    const { flow, source, details, data } = this;
    const point = data.points[chosen]?.host ?? chosen;
    const moved = point !== this.point;
    Object.assign(this, { point, asked });
    const call = data.points[point]?.callees ? point : this.callOf.get(point);
    const targets = (flow.targetsOf(call) ?? []).map((value) => flow.values[value].point).filter((at) => at !== null);
    const steps = asked ? flow.chain(asked.calls ? data.points[asked.at].callees : [asked.at], asked.value) : [];
    // A function is put straight into its own name.
    const made = asked && flow.values[asked.value].point;
    if (steps[0]?.point >= data.expressions && made !== null) {
      steps.unshift({ point: made, reason: `made by \`${data.points[made].code}\``, call: null });
    }
    source.mark("selected", point === undefined ? [] : source.spansOf(point));
    source.mark("alarm", this.stepping ? [] : (flow.alarms ?? []).flatMap(([at]) => source.headOf(at)));
    source.mark("target", targets.flatMap((target) => source.headOf(target)));
    source.showChain(steps.map((step) => step.point));
    details.show(point === undefined ? details.overview(flow) : details.selection(flow, point, call, asked, steps));
    const start = (from) => data.points[from].callees.find((callee) => !data.points[callee].hidden) ?? from;
    source.mark("caller", data.points[point]?.function ? flow.callersOf(point).flatMap((from) => source.headOf(start(from))) : []);
    source.drawArrows(targets.map((target) => [start(call), target]));
    if (point !== undefined && moved && scroll) source.reveal(point);
  }

  /** Selects the nearest of `points` after or before the selection, going round at the ends. */
  move(points, by) {
    const { order } = this.source;
    const wanted = new Set(points);
    let at = this.point === undefined ? (by > 0 ? -1 : 0) : order.indexOf(this.data.points[this.point].record ?? this.point);
    while (wanted.size && !wanted.has(order[at = (at + by + order.length) % order.length]));
    if (wanted.size) this.select(order[at]);
  }

  nextAnalysis() {
    const menu = byId("analysis");
    do menu.selectedIndex = (menu.selectedIndex + 1) % menu.length;
    while (menu.selectedOptions[0].disabled);
    this.switchAnalysis();
  }

  explainFirst() {
    const first = byId("details").querySelector(".set button");
    first?.focus();
    first?.click();
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.matches("select, input")) return;
    const { order, parents } = this.source;
    const keys = this.stepping ? {
      ArrowRight: () => this.worklist.move(1),
      ArrowLeft: () => this.worklist.move(-1),
      Escape: () => this.switchView(false),
    } : {
      ArrowRight: () => this.move(order, 1),
      ArrowLeft: () => this.move(order, -1),
      ArrowUp: () => this.select(parents[this.point] ?? order[0]),
      ArrowDown: () => this.select(order.find((point) => parents[point] === this.point) ?? this.point),
      n: () => this.move(this.calls, 1),
      p: () => this.move(this.calls, -1),
      "/": () => { byId("search").focus(); byId("search").select(); },
      a: () => this.nextAnalysis(),
      Enter: event.target.matches("button") ? undefined : () => this.explainFirst(),
      Escape: () => this.select(this.asked ? this.point : undefined),
    };
    keys.l = () => this.showLabels(!this.hasLabels);
    if (keys[event.key]) {
      event.preventDefault();
      keys[event.key]();
    }
  }
}

withData(byId("data").textContent, (data) => new Page(data))
  .catch((error) => {
    byId("details").replaceChildren(element("p", {}, `The page cannot be shown: ${error.message}`));
    reportError(error);
  })
  .finally(() => document.body.removeAttribute("aria-busy"));
