/* exported FileMenu */
/* global byId, element */

/** The list of a program's files, which stand one after the other in the source. One file needs no list. */
class FileMenu {
  /**
   * @param {Data["files"]} files
   * @param {(file: number) => void} open
   * @param {() => number} reading the offset that the reader is at
   */
  constructor(files, open, reading) {
    this.files = files;
    this.reading = reading;
    this.buttons = files.length > 1 ? files.map(([, path], file) => element("button", { onclick: () => open(file) }, path)) : [];
    byId("files").append(...this.buttons);
    byId("files").hidden = !this.buttons.length;
    byId("source").addEventListener("scroll", () => this.markCurrent());
  }

  markCurrent() {
    if (!this.buttons.length) return;
    const offset = this.reading();
    const current = this.files.findLastIndex(([start]) => start <= offset);
    this.buttons.forEach((button, file) => button.setAttribute("aria-current", String(file === current)));
    this.buttons[current].scrollIntoView({ block: "nearest" });
  }
}
