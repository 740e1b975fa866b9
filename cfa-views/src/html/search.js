/* exported SearchBox */
/* global bareName, byId, printable */

/** The box that finds functions by name, and the keys that move between it and its matches. */
class SearchBox {
  /**
   * @param {Place[]} points
   * @param {number[]} functions in source order
   * @param {(text: string | undefined) => void} list shows the matches of a text, or else the overview
   */
  constructor(points, functions, list) {
    this.points = points;
    this.functions = functions;
    this.input = /** @type {HTMLInputElement} */ (byId("search"));
    this.list = () => list(this.input.value.trim() || undefined);
    this.input.oninput = this.list;
    this.input.onkeydown = (event) => this.pressInBox(event);
    this.leave = () => {
      list(undefined);
      byId("source").focus();
    };
    byId("details").addEventListener("keydown", (event) => this.pressInMatches(event));
  }

  open() {
    this.input.focus();
    this.input.select();
  }

  /**
   * The functions whose names have the text: the very name first, then those that start with it, then
   * those with a word that does. Among equals the shorter comes first, and then the earlier.
   * @param {string} text
   * @returns {number[]}
   */
  matches(text) {
    const wanted = text.toLowerCase();
    const found = this.functions.flatMap((point) => {
      const full = printable(this.points[point].function ?? "");
      const name = bareName(full);
      const lower = name.toLowerCase();
      const at = lower.indexOf(wanted);
      const startsWord = at > 0 && /[^\p{L}\p{N}]/u.test(lower[at - 1]);
      const tests = [name === text, lower === wanted, at === 0, startsWord, full.toLowerCase().includes(wanted)];
      return tests.includes(true) ? [{ point, rank: tests.indexOf(true), length: name.length }] : [];
    });
    return found.sort((a, b) => a.rank - b.rank || a.length - b.length).map(({ point }) => point);
  }

  /** @returns {HTMLElement[]} */
  static buttons() {
    return [...document.querySelector("#matches")?.querySelectorAll("button") ?? []];
  }

  /** @param {KeyboardEvent} event */
  pressInBox(event) {
    if (event.isComposing) return;
    if (event.key === "Escape") this.leave();
    if (!["Enter", "ArrowDown"].includes(event.key)) return;
    event.preventDefault();
    // The text outlasts its matches, which give way to the one that is chosen.
    if (this.input.value.trim()) this.list();
    const [first] = SearchBox.buttons();
    first?.focus();
    if (event.key === "Enter") first?.click();
  }

  /** @param {KeyboardEvent} event */
  pressInMatches(event) {
    const buttons = SearchBox.buttons();
    const at = buttons.findIndex((button) => button === event.target);
    if (at < 0 || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "ArrowDown" || event.key === "ArrowUp") {
      event.preventDefault();
      event.stopPropagation();
      (event.key === "ArrowUp" ? buttons[at - 1] ?? this.input : buttons[at + 1])?.focus();
    } else if (event.key === "Backspace" || /^[^ /]$/u.test(event.key)) {
      // The browser types it into what has the focus afterwards.
      event.stopPropagation();
      this.input.focus();
    }
  }
}
