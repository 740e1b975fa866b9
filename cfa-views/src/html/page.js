/** What is shown, which is a `State`, and the mouse and keys that change it. */
class Page {
  constructor(data) {
    this.data = data;
    this.flows = [];
    this.address = new Address(data, (analysis) => this.flowOf(analysis));
    this.trail = new Trail(() => this.view(), (fragment, view) => this.restore(fragment, view));
    this.source = new SourceView(data, (point) => this.pick(point));
    this.details = new DetailsView(data, (point, asked) => this.select(point, asked));
    this.chain = new ChainView(data.points, (point) => this.source.visibleAt(point), {
      follow: (step) => this.follow(step),
      askWhyCalled: (step) => this.askWhyCalled(step),
      close: () => this.go({ point: this.state.point }),
    });
    this.worklist = data.worklist && new WorklistView(data, this.source, (worklist) => this.go({ ...this.state, worklist }, "worklist"));
    this.files = new FileMenu(data.files, (file) => this.openFile(file), () => this.reading());
    this.calls = this.source.order.filter((point) => data.points[point].callees);
    this.callOf = new Map(this.calls.flatMap((call) => data.points[call].callees.map((callee) => [callee, call])));
    this.functions = new Functions(data, this.source);
    this.search = new SearchBox(data.points, this.functions.all, (find) => this.go({ find }, "find"));

    byId("title").textContent = printable(data.title);
    byId("analysis").append(...data.analyses.map(({ name, fits }) =>
      element("option", { disabled: !fits }, fits ? name : `${name} (too large)`)));
    byId("analysis").onchange = () => this.switchAnalysis(byId("analysis").selectedIndex);
    byId("labels").onclick = () => this.showLabels(!this.hasLabels);
    byId("show-solution").onclick = () => this.switchView(false);
    byId("show-worklist").onclick = () => this.switchView(true);
    if (!this.worklist) {
      const title = data.fun ? "The program is too large to step through" : "Only a program in Fun can be stepped through";
      Object.assign(byId("show-worklist"), { disabled: true, title });
    }
    document.addEventListener("keydown", (event) => this.press(event));
    this.returnKeys();
    this.trail.arrive();
  }

  flowOf(analysis) {
    return this.flows[analysis] ??= new Flow(this.data.analyses[analysis]);
  }

  get flow() {
    return this.flowOf(this.state.analysis);
  }

  get stepping() {
    return this.state.worklist !== undefined;
  }

  /** Shows a new state, under the same analysis unless it names one. `run` is as for `Trail.visit`. */
  go(state, run) {
    const next = { analysis: this.state.analysis, ...state };
    this.trail.visit(this.address.write(next), run);
    byId("stale").hidden = true;
    this.draw(next);
  }

  /** What the history keeps besides the state. */
  view() {
    return { source: this.source.scroll, details: byId("details").scrollTop, lengths: this.details.lengths };
  }

  restore(fragment, view) {
    const { state, isStale } = this.address.read(fragment);
    byId("stale").hidden = !isStale;
    if (state.find !== undefined) byId("search").value = state.find;
    this.draw(state, view?.lengths);
    if (view?.source) {
      this.source.scroll = view.source;
      byId("details").scrollTop = view.details;
    } else if (state.file !== undefined) {
      this.source.revealFile(state.file);
    } else if (state.point !== undefined) {
      this.source.reveal(state.point);
    }
  }

  /** `lengths` are those of the lists in the details, if they are to be restored. */
  draw(state, lengths) {
    const before = this.state;
    this.state = state;
    byId("ruled-out").hidden = true;
    const changed = (...keys) => keys.some((key) => before?.[key] !== state[key]);
    const isNewView = changed("analysis") || (before.worklist !== undefined) !== this.stepping;
    if (isNewView) this.drawAnalysis();
    if (isNewView || changed("asked")) this.drawChain();
    this.chain.markCurrent(state.step);
    if (changed("point", "find")) {
      this.details.lengths = {};
      byId("details").scrollTop = 0;
    }
    if (lengths) this.details.lengths = lengths;
    this.markSelection(this.stepping ? undefined : state.point);
    if (this.stepping) this.worklist.draw(state.worklist);
    else this.drawDetails();
    this.files.markCurrent();
    // The browser's list of earlier pages shows these titles.
    const subject = this.stepping ? "worklist" : state.find ?? this.data.points[state.point]?.code;
    document.title = printable([subject, this.data.title, "cfa"].filter(Boolean).join(" · "));
  }

  /** All that depends only on the analysis, and on whether the worklist is shown instead. */
  drawAnalysis() {
    const { flow, source, stepping } = this;
    // The worklist speaks of labels.
    if (stepping) this.showLabels(true);
    // The worklist is that of 0-CFA, whichever analyses the menu has.
    byId("worklist-analysis")?.remove();
    if (stepping) byId("analysis").append(element("option", { id: "worklist-analysis" }, "0cfa"));
    byId("analysis").selectedIndex = stepping ? this.data.analyses.length : this.state.analysis;
    byId("details").hidden = byId("analysis").disabled = stepping;
    byId("worklist").hidden = !stepping;
    byId("show-solution").ariaPressed = String(!stepping);
    byId("show-worklist").ariaPressed = String(stepping);
    source.dim(stepping ? new Set() : flow.dead, this.data.expressions);
    source.mark("alarm", stepping ? [] : (flow.alarms ?? []).flatMap(({ at }) => source.headOf(at)));
  }

  drawChain() {
    const asked = this.stepping ? undefined : this.state.asked;
    this.chain.show(asked && { heading: this.details.question(this.flow, asked), steps: this.flow.explain(asked, this.data) });
    this.source.showChain(this.chain.places);
  }

  markSelection(point) {
    const { flow, source, data } = this;
    const call = data.points[point]?.callees ? point : this.callOf.get(point);
    const targets = (flow.targetsOf(call) ?? []).map((value) => flow.values[value].point).filter((at) => at !== null);
    const start = (from) => data.points[from].callees.find((callee) => !data.points[callee].hidden) ?? from;
    source.mark("selected", point === undefined ? [] : source.spansOf(point));
    source.mark("target", targets.flatMap((target) => source.headOf(target)));
    source.mark("caller", [...flow.callersOf(this.functions.at(point, flow)).keys()].flatMap((from) => source.headOf(start(from))));
    source.drawArrows(targets.map((target) => [start(call), target]));
  }

  drawDetails() {
    const { flow, details, state: { point, asked, find } } = this;
    if (find !== undefined) details.show(details.matches(this.search.matches(find), (made) => flow.callersOf(this.functions.at(made, flow)).size));
    else details.show(point === undefined ? details.overview(flow) : details.selection(flow, point, asked, this.alarmsOver(point), this.functions.at(point, flow)));
  }

  /** The alarms whose underline a point is on, the innermost first. */
  alarmsOver(point) {
    return (this.flow.alarms ?? []).filter(({ at }) => at === point || this.source.isInHead(at, point)).sort((a, b) => a.at - b.at);
  }

  switchAnalysis(analysis) {
    const { asked } = this.state;
    const value = asked && !asked.alarm && this.flow.values[asked.value].name;
    this.go(this.address.under(this.state, analysis));
    if (asked && !this.state.asked) {
      const what = value ? `${value} does not get there` : "that alarm goes away";
      Object.assign(byId("ruled-out"), { hidden: false, textContent: `Under ${this.data.analyses[analysis].name}, ${what}.` });
    }
  }

  showLabels(shown) {
    this.hasLabels = shown;
    byId("labels").ariaPressed = String(shown);
    this.source.showLabels(shown, this.data.expressions);
  }

  switchView(stepping) {
    this.go({ ...this.state, worklist: stepping ? byId("step").valueAsNumber : undefined });
  }

  /** A second click on the same place selects what is around it. A click on a step keeps its chain. */
  pick(clicked) {
    if (this.stepping) return;
    const { source, state } = this;
    const again = clicked === this.picked && state.point !== undefined && source.contains(state.point, clicked);
    this.picked = clicked;
    const point = again ? source.parents[state.point] ?? clicked : clicked;
    const { places } = this.chain;
    const step = places.includes(point) ? places.indexOf(point) : places.findIndex((place) => source.isInHead(place, point));
    this.go(step < 0 ? { point } : { point, asked: state.asked, step }, again ? "widen" : undefined);
  }

  /** Goes to a point, and answers the `Question` if there is one. */
  select(chosen, asked, run) {
    const point = chosen === undefined ? undefined : this.source.visibleAt(chosen);
    const asksAboutSelection = asked && point === this.state.point;
    this.go({ point, asked }, run);
    if (point !== undefined && !asksAboutSelection) this.source.reveal(point);
  }

  /** The offset that the reader is at: the selection's if that is in view, or else that of the top line. */
  reading() {
    const { start, end } = this.source.inView();
    const selected = this.state.file === undefined ? this.data.points[this.state.point]?.start : undefined;
    return start <= selected && selected < end ? selected : start;
  }

  openFile(file) {
    this.go({ ...this.state, file });
    this.source.revealFile(file);
    byId("source").focus();
  }

  follow(step, run) {
    const point = this.chain.places[step];
    if (point === undefined) return;
    this.go({ point, asked: this.state.asked, step }, run);
    this.source.reveal(point);
  }

  /** Goes to the next step or the one before. From no step, that is the first or the last. */
  followBy(by) {
    const { length } = this.chain.steps;
    this.follow(this.state.step < length ? this.state.step + by : by > 0 ? 0 : length - 1, "steps");
  }

  /** For a step into or out of a call, asks how that function comes to be called there. */
  askWhyCalled(step) {
    const { flow, source, chain: { steps, places }, data: { points } } = this;
    const [call, targets] = [places[step], flow.targetsOf(places[step]) ?? []];
    // An argument arrives in the function, and a result comes from it.
    const inside = steps[step].point === steps[step].call ? steps[step - 1].point : steps[step].point;
    const made = (value) => flow.values[value].point;
    const [value] = targets.length === 1 ? targets : targets
      .filter((target) => made(target) !== null && source.contains(made(target), inside))
      .sort((a, b) => points[made(b)].start - points[made(a)].start);
    this.select(call, value === undefined ? undefined : { at: call, calls: true, value });
  }

  /**
   * Selects the nearest of `points` after or before the selection, going round at the ends. With nothing
   * selected, it starts from the top or the bottom of the lines in view.
   */
  move(points, by) {
    const { source, source: { order }, state: { point } } = this;
    const wanted = new Set(points);
    const firstFrom = (offset) => {
      const index = order.findIndex((other) => this.data.points[other].start >= offset);
      return index < 0 ? order.length : index;
    };
    let at = order.indexOf(point);
    if (point === undefined) {
      const { start, end } = source.inView();
      at = by > 0 ? firstFrom(start) - 1 : firstFrom(end);
    } else if (at < 0) {
      // A field has no text of its own, and stands where its record does.
      at = firstFrom(this.data.points[point].start);
    }
    while (wanted.size && !wanted.has(order[at = (at + by + order.length) % order.length]));
    if (wanted.size) this.select(order[at], undefined, "walk");
  }

  /** Widens or narrows the selection. The start of a wider one may be far away, so the view stays. */
  resize(wider) {
    const { source: { order, parents }, state: { point } } = this;
    if (wider) this.go({ point: this.source.visibleAt(parents[point] ?? point) }, "walk");
    else this.select(order.find((inner) => parents[inner] === point) ?? point, undefined, "walk");
  }

  /** After the mouse has used the menu or a button, the keys belong to the program again. */
  returnKeys() {
    const menu = byId("analysis");
    let isByArrows = false;
    menu.addEventListener("keydown", ({ key }) => { isByArrows = key === "ArrowUp" || key === "ArrowDown"; });
    menu.addEventListener("pointerdown", () => { isByArrows = false; });
    menu.addEventListener("change", () => {
      if (!isByArrows) byId("source").focus();
    });
    document.querySelector("header").addEventListener("click", ({ target, detail }) => {
      if (detail > 0 && target.matches("button")) byId("source").focus();
    });
  }

  nextAnalysis() {
    const { analyses } = this.data;
    const next = analyses.findIndex(({ fits }, index) => fits && index > this.state.analysis);
    this.switchAnalysis(Math.max(next, 0));
  }

  /** Explains the alarm that the selection has or causes, or else its first value. */
  explainFirst() {
    const { point } = this.state;
    const alarms = point === undefined ? [] : this.alarmsOver(point);
    const alarm = alarms.find(({ at }) => at === point) ?? alarms.find(({ steps }) => steps?.at(-1)?.point === point);
    if (alarm) return this.select(alarm.at, { at: alarm.at, alarm });
    const first = byId("details").querySelector(".set button");
    first?.focus();
    first?.click();
  }

  press(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || event.target.id === "search") return;
    // The menu keeps the keys that operate it.
    if (event.target.id === "analysis" && ["ArrowUp", "ArrowDown", "Enter"].includes(event.key)) return;
    const { order } = this.source;
    const { point, asked } = this.state;
    const keys = this.stepping ? {
      ArrowRight: () => this.worklist.move(1),
      ArrowLeft: () => this.worklist.move(-1),
      Escape: () => this.switchView(false),
    } : {
      ArrowRight: () => this.move(order, 1),
      ArrowLeft: () => this.move(order, -1),
      ArrowUp: () => point === undefined ? this.source.scrollLines(-1) : this.resize(true),
      ArrowDown: () => point === undefined ? this.source.scrollLines(1) : this.resize(false),
      n: () => this.move(this.calls, 1),
      p: () => this.move(this.calls, -1),
      "]": () => this.followBy(1),
      "[": () => this.followBy(-1),
      a: () => this.nextAnalysis(),
      Enter: event.target.matches("button") ? undefined : () => this.explainFirst(),
      Escape: () => this.go(asked ? { point } : {}),
    };
    keys["/"] = () => this.search.open();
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
