/* exported Address, OUTSIDE */

/** Stands for a point when the question is how a value escapes. */
const OUTSIDE = "outside";

/**
 * What a chain explains: how a value gets to the point `at` or to what that `calls`, or an alarm there.
 * @typedef {{ at: number | typeof OUTSIDE, value: number, calls?: boolean }
 *   | { at: number, alarm: { at: number } }} Question
 */

/**
 * All that the page shows.
 * @typedef {object} State
 * @property {number} analysis its index in the menu
 * @property {number} [point] the selection
 * @property {Question} [asked]
 * @property {number} [step] the index of the chain's step that is selected
 * @property {string} [find] the text whose matches are listed
 * @property {number} [file] the index of the file that has just been jumped to
 * @property {number} [worklist] how many steps of the worklist algorithm are done, if that is shown
 */

/**
 * The parts of `Flow` that questions refer to.
 * @typedef {object} Sets
 * @property {{ name: string, point: number | null }[]} values
 * @property {{ at: number }[] | null} alarms
 * @property {(at: Question["at"]) => number[]} valuesAt
 * @property {(at: Question["at"]) => number[] | undefined} targetsOf
 */

/**
 * A state as the fragment of a URL, such as `analysis=0cfa&at=8:24~20&why=calls&of=8:24~20&value=negate~9`.
 * A point is spelled by its position and its index. Both must match, so that a link made for another
 * version of the program does not select the wrong thing.
 */
class Address {
  /**
   * @param {Data} data
   * @param {(analysis: number) => Sets} setsOf
   */
  constructor(data, setsOf) {
    this.data = data;
    this.setsOf = setsOf;
  }

  /**
   * @param {State} state
   * @returns {string}
   */
  write({ analysis, point, asked, step, find, file, worklist }) {
    const fields = {
      analysis: this.data.analyses[analysis].name,
      at: this.spellPoint(point),
      ...asked && this.spellQuestion(asked, this.setsOf(analysis)),
      step: step === undefined ? undefined : step + 1,
      find,
      file: file === undefined ? undefined : this.data.files[file][1],
      worklist,
    };
    const given = Object.entries(fields).filter(([, value]) => value !== undefined);
    const encoded = new URLSearchParams(given.map(([key, value]) => [key, String(value)])).toString();
    // These need no escape in a fragment, and are easier to read without.
    return encoded.replace(/%(28|29|2C|2F|3A|40|7E)/g, decodeURIComponent);
  }

  /**
   * Takes any text. What names nothing on this page is left out, and makes the result stale.
   * @param {string} fragment
   * @returns {{ state: State, isStale: boolean }}
   */
  read(fragment) {
    const fields = new URLSearchParams(fragment);
    const { analyses, files, worklist } = this.data;
    const named = analyses.findIndex(({ name, fits }) => fits && name === fields.get("analysis")?.replaceAll(" ", "+"));
    const analysis = Math.max(named, 0);
    const asked = this.readQuestion(fields, this.setsOf(analysis));
    const file = files.findIndex(([, path]) => path === fields.get("file"));
    const state = {
      analysis,
      point: this.readPoint(fields.get("at")),
      asked,
      step: asked && Address.readNumber(fields.get("step"), 1, Infinity),
      find: fields.get("find") || undefined,
      file: file < 0 ? undefined : file,
      worklist: worklist ? Address.readNumber(fields.get("worklist"), 0, worklist.steps.length) : undefined,
    };
    const found = { analysis: analyses[named], at: state.point, why: asked, file: state.file, worklist: state.worklist };
    return { state, isStale: Object.entries(found).some(([key, value]) => fields.has(key) && value === undefined) };
  }

  /**
   * The same state under another analysis. The question stays if its value still gets there.
   * @param {State} state
   * @param {number} analysis
   * @returns {State}
   */
  under(state, analysis) {
    const fields = new URLSearchParams(this.write(state));
    return { ...state, analysis, asked: this.readQuestion(fields, this.setsOf(analysis)), step: undefined };
  }

  /**
   * @param {Question["at"] | undefined} point
   * @returns {string | undefined}
   */
  spellPoint(point) {
    return typeof point === "number" ? `${this.data.points[point].position}~${point}` : undefined;
  }

  /**
   * @param {string | null} text
   * @returns {number | undefined}
   */
  readPoint(text) {
    const point = Address.readNumber(text?.split("~").at(-1), 0, this.data.points.length - 1);
    return this.spellPoint(point) === text ? point : undefined;
  }

  /**
   * @param {Question} asked
   * @param {Sets} sets
   * @returns {Record<string, string | undefined>}
   */
  spellQuestion(asked, sets) {
    if ("alarm" in asked) {
      const number = Address.alarmsAt(asked.at, sets).indexOf(asked.alarm) + 1;
      return { why: "alarm", of: this.spellPoint(asked.at), number: String(number) };
    }
    const { at, value, calls } = asked;
    const why = at === OUTSIDE ? "escapes" : calls ? "calls" : "values";
    return { why, of: this.spellPoint(at), value: Address.spellValue(sets.values[value]) };
  }

  /**
   * @param {URLSearchParams} fields
   * @param {Sets} sets
   * @returns {Question | undefined}
   */
  readQuestion(fields, sets) {
    const why = fields.get("why");
    const at = why === "escapes" ? OUTSIDE : this.readPoint(fields.get("of"));
    if (at === undefined) return undefined;
    if (why === "alarm") {
      const alarm = Address.alarmsAt(at, sets)[Number(fields.get("number")) - 1];
      return alarm && { at: alarm.at, alarm };
    }
    const calls = why === "calls";
    const value = (calls ? sets.targetsOf(at) : sets.valuesAt(at))
      ?.find((held) => Address.spellValue(sets.values[held]) === fields.get("value"));
    return value === undefined ? undefined : { at, value, calls };
  }

  /**
   * @param {Question["at"]} point
   * @param {Sets} sets
   * @returns {{ at: number }[]}
   */
  static alarmsAt(point, { alarms }) {
    return alarms?.filter(({ at }) => at === point) ?? [];
  }

  /**
   * The clauses of a `case-lambda` share a name, so the point that makes a value goes with it.
   * @param {Sets["values"][number]} value
   * @returns {string}
   */
  static spellValue({ name, point }) {
    return point === null ? name : `${name}~${point}`;
  }

  /**
   * How far a whole number is from `first`, unless it is out of range or no number.
   * @param {string | null | undefined} text
   * @param {number} first
   * @param {number} last
   * @returns {number | undefined}
   */
  static readNumber(text, first, last) {
    const number = /^\d+$/.test(text ?? "") ? Number(text) : NaN;
    return first <= number && number <= last ? number - first : undefined;
  }
}
