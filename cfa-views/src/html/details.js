const MOST_SHOWN = 60;

/** The panel beside the program: all calls, or what is known about the selection. */
class DetailsView {
  /** `select` takes a point, and optionally a point and a value to explain. */
  constructor(data, select) {
    Object.assign(this, { data, select });
  }

  /** The first items, and a button that shows the rest. */
  static some(items, draw, wrap = (button) => button) {
    const drawn = items.slice(0, MOST_SHOWN).map(draw);
    if (items.length <= MOST_SHOWN) return drawn;
    const more = wrap(element("button", {
      className: "link",
      onclick() {
        const rest = DetailsView.some(items.slice(MOST_SHOWN), draw, wrap);
        more.replaceWith(...rest);
        (rest[0].querySelector("button") ?? rest[0]).focus();
      },
    }, `${items.length - MOST_SHOWN} more…`));
    return [...drawn, more];
  }

  static table(items, cells) {
    const row = (...contents) => element("tr", {}, contents.map((cell) => element("td", {}, cell)));
    return element("table", {}, DetailsView.some(items, (item) => row(...cells(item)), row));
  }

  /** Words, with what is between backquotes set as code. */
  static prose(text) {
    return text.split("`").map((part, index) => element("span", { className: index % 2 ? "code" : "" }, part));
  }

  link(text, ...selection) {
    return element("button", { className: "link", onclick: () => this.select(...selection) }, text);
  }

  spelled(flow, values) {
    const names = values.slice(0, 6).map((value) => flow.values[value].name);
    return `{${names.join(", ")}${values.length > 6 ? `, … ${values.length - 6} more` : ""}}`;
  }

  overview(flow) {
    const { points, expressions, labels } = this.data;
    const calls = Object.keys(flow.targets).map(Number);
    const sizes = calls.map((call) => flow.targetsOf(call).length);
    const monomorphic = calls.map((call) => flow.targetsOf(call)).filter(([first, second]) =>
      first !== undefined && second === undefined && !flow.values[first].unknown);
    const cells = (call) => [
      points[call].label,
      this.link(points[call].code, call),
      flow.dead.has(call) ? element("span", { className: "faint" }, "unreachable") : this.spelled(flow, flow.targetsOf(call)),
    ];
    return [
      element("h2", {}, this.link("result", expressions - 1), " ", this.spelled(flow, flow.valuesAt(expressions - 1))),
      element("p", { className: "faint" }, `call targets: ${sizes.reduce((a, b) => a + b, 0)}, `
        + `monomorphic calls: ${monomorphic.length} of ${calls.length}, `
        + `unreachable labels: ${flow.dead.size} of ${labels}`),
      ...this.alarms(flow, flow.alarms),
      ...this.escapes(flow, flow.valuesAt(OUTSIDE)),
      calls.length ? element("h3", {}, "Calls and their targets") : null,
      DetailsView.table(calls, cells),
    ];
  }

  /** The functions that a search has found. */
  matches(flow, functions) {
    const { points } = this.data;
    const cells = (made) => [points[made].position, this.link(points[made].function, made), `calls of it: ${flow.callersOf(made).length}`];
    return [
      element("h3", {}, functions.length ? "Functions" : "No function has such a name"),
      Object.assign(DetailsView.table(functions, cells), { id: "matches" }),
    ];
  }

  callers(flow, made) {
    const { points } = this.data;
    const calls = flow.callersOf(made).sort((a, b) => points[a].start - points[b].start);
    const value = flow.values.findIndex(({ point }) => point === made);
    const cells = (call) => [
      points[call].position,
      this.link(points[call].code, call, { at: call, calls: true, value }),
      points[call].caller === undefined ? "top level" : this.link(points[points[call].caller].function, points[call].caller),
    ];
    return [
      element("h3", {}, calls.length ? "Called by" : "No call in the program reaches it"),
      Object.assign(DetailsView.table(calls, cells), { id: "callers" }),
    ];
  }

  alarms(flow, alarms) {
    if (alarms === null) return [element("p", { className: "faint" }, "Too large to check for errors")];
    const cells = ([at, message]) => [this.link(this.data.points[at].position, at), DetailsView.prose(message)];
    return alarms.length ? [element("h3", {}, "May go wrong"), Object.assign(DetailsView.table(alarms, cells), { id: "alarms" })] : [];
  }

  /** A button for each of these escaped values, which explains how it escapes. */
  escapes(flow, values, asked) {
    const button = (value) => element("button", {
      ariaPressed: String(asked?.at === OUTSIDE),
      onclick: () => this.select(flow.values[value].point, { at: OUTSIDE, value }),
    }, flow.values[value].name);
    const buttons = element("div", { className: "set", id: "escapes" }, DetailsView.some(values, button));
    return values.length ? [element("h3", {}, "Escapes to unknown code"), buttons] : [];
  }

  /** A button for each value, which explains how it gets to `at`, or to what that `calls`. */
  values(flow, title, values, at, calls, asked) {
    const button = (value) => element("button", {
      ariaPressed: String(asked?.at === at && asked.calls === calls && asked.value === value),
      onclick: () => this.select(at, { at, calls, value }),
    }, flow.values[value].name);
    const none = flow.tracksData ? "nothing" : "no function or record";
    const members = values.length ? DetailsView.some(values, button) : element("span", { className: "faint" }, none);
    return [element("h3", {}, title), element("div", { className: "set" }, members)];
  }

  chain(flow, asked, steps) {
    const { points } = this.data;
    const item = ({ point, context, reason, call }) => element("li", {},
      this.link(points[call ?? point].position, point), " ", DetailsView.prose(reason),
      context ? element("span", { className: "faint" }, ` in ${context}`) : null,
      call === null ? null : element("span", {}, " ", this.link("(why?)", call)));
    return [
      element("h3", {}, `How ${flow.values[asked.value].name} ${asked.at === OUTSIDE ? "escapes" : "gets there"}`),
      element("ol", { id: "chain" }, DetailsView.some(steps, item)),
    ];
  }

  fields(flow, record) {
    const { points } = this.data;
    const { fields, code } = points[record];
    const cells = (field) => [this.link(points[field].name, field), this.spelled(flow, flow.valuesAt(field))];
    return [
      element("h3", {}, "Fields of ", element("span", { className: "code" }, code)),
      fields.length ? Object.assign(DetailsView.table(fields, cells), { id: "fields" }) : element("p", { className: "faint" }, "none"),
    ];
  }

  selection(flow, point, call, asked, steps) {
    const { points } = this.data;
    const { name, label, position, code } = points[point];
    const facts = [name, /^\^\D/.test(label) ? label : points[point].function, `at ${position}`, flow.dead.has(point) ? "unreachable" : null];
    const { type } = points[points[point].binder ?? point];
    const contexts = flow.byContext(point);
    const yields = { C: "May yield", r: "May be bound to", F: "May hold", P: "May be matched with" }[name[0]];
    // The record that is selected, or else the one among the values that is asked about.
    const record = [point, asked && flow.values[asked.value].point].find((made) => points[made]?.fields);
    return [
      element("h2", {}, code),
      element("p", { className: "faint" }, facts.filter(Boolean).join(" · ")),
      type ? element("p", { id: "type" }, element("span", { className: "faint" }, "flow type "), element("span", { className: "code" }, type)) : null,
      call === point ? this.values(flow, "May call", flow.targetsOf(call), point, true, asked) : null,
      this.values(flow, yields, flow.valuesAt(point), point, false, asked),
      ...points[point].function ? this.callers(flow, point) : [],
      ...this.alarms(flow, flow.alarms?.filter(([at]) => at === point) ?? []),
      ...this.escapes(flow, flow.valuesAt(OUTSIDE).filter((value) => flow.values[value].point === point), asked),
      record === undefined ? null : this.fields(flow, record),
      asked ? this.chain(flow, asked, steps) : null,
      contexts.length ? element("h3", {}, "In each context") : null,
      DetailsView.table(contexts, ([context, values]) => [context, this.spelled(flow, [...values])]),
    ];
  }

  show(parts) {
    const panel = byId("details");
    const hadFocus = panel.contains(document.activeElement);
    panel.replaceChildren(...parts.flat().filter(Boolean));
    if (hadFocus) (panel.querySelector('[aria-pressed="true"]') ?? byId("source")).focus();
  }
}
