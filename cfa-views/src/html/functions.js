/* exported Functions, bareName */

/**
 * A function's name without what tells it from others of that name: `loop` for `loop@3:1`, `f` for `f#2`.
 * @param {string} name
 * @returns {string}
 */
function bareName(name) {
  return name.replace(/(?<=.)(?:@(?:[^@]*:)?\d+:\d+|#\d+)$/, "");
}

/**
 * The program's functions as the reader sees them. Those that share their text and their name, such as
 * the clauses of a `case-lambda` or the copies that a macro makes, count as one.
 */
class Functions {
  /**
   * @param {Data} data
   * @param {{ order: number[], parents: (number | undefined)[] }} source
   */
  constructor({ points, expressions }, { order, parents }) {
    this.points = points;
    this.expressions = expressions;
    this.parents = parents;
    /** @type {Map<string, number[]>} */
    this.groups = new Map();
    for (const made of order.filter((point) => this.isFunction(point))) {
      const group = this.groups.get(this.key(made));
      if (group) group.push(made);
      else this.groups.set(this.key(made), [made]);
    }
    /** One point for each, in source order. */
    this.all = [...this.groups.values()].map(([first]) => first);
  }

  /**
   * @param {number | null | undefined} point
   * @returns {point is number}
   */
  isFunction(point) {
    return typeof point === "number" && this.points[point].function !== undefined;
  }

  /** @param {number} made */
  key(made) {
    return `${this.points[made].start} ${this.points[made].function}`;
  }

  /**
   * The functions whose callers a point lists: itself, or those that it is the name of.
   * @param {number | undefined} point
   * @param {Sets} sets
   * @returns {number[]}
   */
  at(point, sets) {
    if (point === undefined) return [];
    const functions = point < this.expressions ? [point] : this.namedBy(point, sets);
    return [...new Set(functions.flatMap((made) => this.groups.get(this.key(made)) ?? []))];
  }

  /**
   * @param {number} variable
   * @param {Sets} sets
   * @returns {number[]}
   */
  namedBy(variable, sets) {
    const { names, hidden } = this.points[variable];
    const held = sets.valuesAt(variable).map((value) => sets.values[value].point).filter((made) => this.isFunction(made));
    if (this.isFunction(names)) {
      // Scheme lets a name be defined again, or assigned.
      const nameOf = (/** @type {number} */ made) => bareName(this.points[made].function ?? "");
      return [names, ...held.filter((made) => nameOf(made) === nameOf(names))];
    }
    // A name can also get its one function from an expression, as in `(define next (make-counter))`.
    const isParameter = this.isFunction(this.parents[variable]);
    return held.length === 1 && !hidden && !isParameter ? held : [];
  }
}
