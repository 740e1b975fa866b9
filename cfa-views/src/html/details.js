const MOST_SHOWN = 60;

/** The panel beside the program: all calls, or what is known about the selection. */
class DetailsView {
  /** `select` takes a point, and optionally a point and a value to explain. */
  constructor(data, select) {
    Object.assign(this, { data, select });
    // For each list that the reader has lengthened, how many items it shows.
    this.lengths = {};
  }

  /** The items of the list `id` that are shown so far, and a button that shows more. */
  some(id, items, draw, wrap = (button) => button, from = 0) {
    const to = this.lengths[id] ?? MOST_SHOWN;
    const drawn = items.slice(from, to).map(draw);
    if (items.length <= to) return drawn;
    const more = wrap(element("button", {
      className: "link",
      onclick: () => {
        this.lengths[id] = to + MOST_SHOWN;
        const rest = this.some(id, items, draw, wrap, to);
        more.replaceWith(...rest);
        (rest[0].querySelector("button") ?? rest[0]).focus();
      },
    }, `${items.length - to} more…`));
    return [...drawn, more];
  }

  table(id, items, cells) {
    const row = (...contents) => element("tr", {}, contents.map((cell) => element("td", {}, cell)));
    return element("table", { id }, this.some(id, items, (item) => row(...cells(item)), row));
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
    // Fun's calls go by their labels, which are in this order already. Any others go by their positions.
    if (!this.data.fun) calls.sort((a, b) => points[a].start - points[b].start || a - b);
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
      ...this.alarms(flow.alarms),
      ...this.escapes(flow, flow.valuesAt(OUTSIDE)),
      calls.length ? element("h3", {}, "Calls and their targets") : null,
      this.table("calls", calls, cells),
    ];
  }

  /** The functions that a search has found. */
  matches(functions, countCallers) {
    const { points } = this.data;
    const cells = (made) => [points[made].position, this.link(points[made].function, made), `calls of it: ${countCallers(made)}`];
    return [
      element("h3", {}, functions.length ? "Functions" : "No function has such a name"),
      this.table("matches", functions, cells),
    ];
  }

  callers(flow, functions) {
    const { points } = this.data;
    const callers = flow.callersOf(functions);
    const calls = [...callers.keys()].sort((a, b) => points[a].start - points[b].start || a - b);
    const cells = (call) => [
      points[call].position,
      this.link(points[call].code, call, { at: call, calls: true, value: callers.get(call) }),
      points[call].caller === undefined ? "top level" : this.link(points[points[call].caller].function, points[call].caller),
    ];
    return [
      element("h3", {}, calls.length ? "Called by" : "No call in the program reaches it"),
      this.table("callers", calls, cells),
    ];
  }

  alarms(alarms, asked) {
    if (alarms === null) return [element("p", { className: "faint" }, "Too large to check for errors")];
    const cells = (alarm) => [
      this.link(this.data.points[alarm.at].position, alarm.at),
      prose(alarm.message),
      element("button", { ariaPressed: String(asked?.alarm === alarm), onclick: () => this.select(alarm.at, { at: alarm.at, alarm }) }, "why?"),
    ];
    return alarms.length ? [element("h3", {}, "May go wrong"), this.table("alarms", alarms, cells)] : [];
  }

  /** A button for each of these escaped values, which explains how it escapes. */
  escapes(flow, values, asked) {
    const button = (value) => element("button", {
      ariaPressed: String(asked?.at === OUTSIDE && asked.value === value),
      onclick: () => this.select(flow.values[value].point ?? undefined, { at: OUTSIDE, value }),
    }, flow.values[value].name);
    const buttons = element("div", { className: "set", id: "escapes" }, this.some("escapes", values, button));
    return values.length ? [element("h3", {}, "Escapes to unknown code"), buttons] : [];
  }

  /** A button for each value, which explains how it gets to `at`, or to what that `calls`. */
  values(flow, title, values, at, calls, asked) {
    const id = calls ? "targets" : "values";
    const pressed = asked?.at === at && asked.calls === calls ? asked.value : undefined;
    this.lengths[id] = Math.max(this.lengths[id] ?? MOST_SHOWN, values.indexOf(pressed) + 1);
    const button = (value) => element("button", {
      ariaPressed: String(value === pressed),
      onclick: () => this.select(at, { at, calls, value }),
    }, flow.values[value].name);
    const none = flow.tracksData ? "nothing" : "no function or record";
    const members = values.length ? this.some(id, values, button) : element("span", { className: "faint" }, none);
    return [element("h3", {}, title), element("div", { className: "set" }, members)];
  }

  /** The heading of a chain. Its link goes back to where the question was asked. */
  question(flow, asked) {
    if (asked.alarm?.steps === null) return prose("The page has no room for the chains of so many alarms. `cfa lint` shows more.");
    const value = element("span", { className: "code" }, asked.alarm?.value ?? flow.values[asked.value].name);
    if (asked.at === OUTSIDE) return ["How ", value, " escapes"];
    const { record, name, code } = this.data.points[asked.at];
    const place = this.link(record === undefined ? code : name, asked.at, asked);
    place.classList.add("code");
    return ["How ", value, asked.calls ? " gets called by " : " gets to ", place];
  }

  fields(flow, record) {
    const { points } = this.data;
    const { fields, code } = points[record];
    const cells = (field) => [this.link(points[field].name, field), this.spelled(flow, flow.valuesAt(field))];
    return [
      element("h3", {}, "Fields of ", element("span", { className: "code" }, code)),
      fields.length ? this.table("fields", fields, cells) : element("p", { className: "faint" }, "none"),
    ];
  }

  /** `alarms` are those whose underline the point is on, and `functions` those whose callers it lists. */
  selection(flow, point, asked, alarms, functions) {
    const { points } = this.data;
    const { name, label, position, code } = points[point];
    const facts = [name, /^\^\D/.test(label) ? label : points[point].function, `at ${position}`, flow.dead.has(point) ? "unreachable" : null];
    const { type } = points[points[point].binder ?? point];
    const contexts = flow.byContext(point);
    const yields = { C: "May yield", r: "May be bound to", F: "May hold", P: "May be matched with" }[name[0]];
    // The record that is selected, or else the one among the values that is asked about.
    const record = [point, asked?.at === point && flow.values[asked.value]?.point].find((made) => points[made]?.fields);
    return [
      element("div", { className: "heading" }, element("h2", {}, code), this.link("Overview")),
      element("p", { className: "faint" }, facts.filter(Boolean).join(" · ")),
      ...this.alarms(alarms, asked),
      type ? element("p", { id: "type" }, element("span", { className: "faint" }, "flow type "), element("span", { className: "code" }, type)) : null,
      points[point].callees ? this.values(flow, "May call", flow.targetsOf(point), point, true, asked) : null,
      this.values(flow, yields, flow.valuesAt(point), point, false, asked),
      ...functions.length ? this.callers(flow, functions) : [],
      ...this.escapes(flow, flow.valuesAt(OUTSIDE).filter((value) => flow.values[value].point === point), asked),
      record === undefined ? null : this.fields(flow, record),
      contexts.length ? element("h3", {}, "In each context") : null,
      this.table("contexts", contexts, ([context, values]) => [context, this.spelled(flow, [...values])]),
    ];
  }

  show(parts) {
    const panel = byId("details");
    const hadFocus = panel.contains(document.activeElement);
    panel.replaceChildren(...parts.flat().filter(Boolean));
    const pressed = panel.querySelector('[aria-pressed="true"]');
    pressed?.scrollIntoView({ block: "nearest" });
    if (hadFocus) (pressed ?? byId("source")).focus();
  }
}
