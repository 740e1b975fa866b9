/** One analysis: its sets, and the chains by which values get into them. */
class Flow {
  constructor({ graph, network }) {
    Object.assign(this, graph(), { network });
    this.dead = new Set(this.unreachable);
    this.members = [];
  }

  /** Reads the nodes and edges, which only chains and contexts need. */
  connect() {
    if (this.nodes) return;
    const graph = this.network();
    Object.assign(this, graph);
    this.nodesOf = new Map([[OUTSIDE, graph.outside === null ? [] : [graph.outside]]]);
    graph.nodes.forEach(([point], node) => {
      if (!this.nodesOf.has(point)) this.nodesOf.set(point, []);
      this.nodesOf.get(point).push(node);
    });
    this.incoming = graph.nodes.map(() => []);
    for (const edge of graph.edges) this.incoming[edge[1]].push(edge);
    this.made = new Map(graph.makers.map(([node, token, why]) => [`${node} ${token}`, why]));
  }

  valuesAt(point) {
    return this.sets[point === OUTSIDE ? this.escapes : this.joined[point]];
  }

  /** Undefined unless the point is an application. */
  targetsOf(point) {
    return this.sets[this.targets[point]];
  }

  has(set, member) {
    this.members[set] ??= new Set(this.sets[set]);
    return this.members[set].has(member);
  }

  /** The values at a point in each context, if it has contexts. */
  byContext(point) {
    if (!this.hasContexts) return [];
    this.connect();
    const contexts = new Map();
    for (const node of this.nodesOf.get(point) ?? []) {
      const [, context, tokens, data] = this.nodes[node];
      const values = this.sets[tokens].map((token) => this.tokens[token]).concat(this.sets[data]);
      const name = this.words[context] || "[]";
      for (const value of values.filter((value) => value !== undefined)) {
        if (!contexts.has(name)) contexts.set(name, new Set());
        contexts.get(name).add(value);
      }
    }
    return [...contexts.keys()].some((name) => name !== "[]") ? [...contexts] : [];
  }

  /** The calls that may call a function that is made at one of these points, each with such a value. */
  callersOf(functions) {
    const callers = new Map();
    if (functions.length && !this.callsBySet) {
      this.callsBySet = [];
      for (const [call, set] of Object.entries(this.targets)) (this.callsBySet[set] ??= []).push(Number(call));
    }
    for (const made of functions) {
      const value = this.values.findIndex(({ point }) => point === made);
      this.callsBySet.forEach((calls, set) => {
        for (const call of this.has(set, value) ? calls : []) callers.set(call, value);
      });
    }
    return callers;
  }

  /** The steps that answer a question about a program with these points and this many expressions. */
  explain({ at, calls, value, alarm }, { points, expressions }) {
    if (alarm) return alarm.steps ?? [];
    const steps = this.chain(calls ? points[at].callees : [at], value);
    // A function is put straight into its own name.
    const made = this.values[value].point;
    if (steps[0]?.point >= expressions && made !== null) {
      steps.unshift({ point: made, reason: `made by \`${points[made].code}\``, call: null });
    }
    return steps;
  }

  /** The steps by which a value gets to one of these points. */
  chain(points, value) {
    this.connect();
    const ends = points.flatMap((point) => this.nodesOf.get(point) ?? []);
    if (this.values[value].point !== null || this.values[value].unknown || this.values[value].atom) {
      const starts = ends.flatMap((node) => this.sets[this.nodes[node][2]]
        .filter((token) => this.tokens[token] === value).map((token) => [node, token]));
      return this.search(starts.slice(0, 64), (node, token) => this.has(this.nodes[node][2], token)) ?? [];
    }
    const data = (holds) => this.search(ends.filter(holds).map((node) => [node, null]), holds);
    // An integer may be made nowhere, and come of others that meet.
    return data((node) => this.has(this.nodes[node][3], value))
      ?? data((node) => this.sets[this.nodes[node][3]].some((other) => this.values[other].integer))
      ?? [];
  }

  /** Breadth first and backwards, through nodes that hold the value, to one that makes it. */
  search(queue, holds) {
    const onward = new Map(queue.map((end) => [end.join(" "), null]));
    for (const [node, token] of queue) {
      const why = this.made.get(`${node} ${token}`);
      if (why !== undefined) return this.steps(node, why, (at) => onward.get([at, token].join(" ")));
      for (const edge of this.incoming[node]) {
        const key = [edge[0], token].join(" ");
        if (!onward.has(key) && holds(edge[0], token)) {
          onward.set(key, edge);
          queue.push([edge[0], token]);
        }
      }
    }
    return null;
  }

  /** A step can span several edges, through nodes that are no point of the program. */
  steps(start, why, onward) {
    const step = (node, reason, call) =>
      ({ point: this.nodes[node][0], context: this.words[this.nodes[node][1]], reason, call });
    const steps = [step(start, this.words[why], null)];
    let [head, tail, call] = ["", "", null];
    for (let edge = onward(start); edge; edge = onward(edge[1])) {
      [head, tail, call] = [this.words[edge[2]] || head, this.words[edge[3]] || tail, edge[4] ?? call];
      if (this.nodes[edge[1]][0] === null) continue;
      if (this.nodes[edge[1]][4]) steps.push(step(edge[1], head + tail, call));
      [head, tail, call] = ["", "", null];
    }
    // An escape ends where there is no point.
    return head ? [...steps, { ...steps.at(-1), reason: head, call: null }] : steps;
  }
}
