const KEYWORDS = /(?<![\p{L}\p{N}_'])(?:fn|fun|let|rec|and|in|if|then|else|case|pcase|lcase|assert)(?![\p{L}\p{N}_'])|[λ\\]/gu;
const STRING = /r(#*)"[^]*?"\1|"[^"\\]*(?:\\[^][^"\\]*)*"/y;
const MOST_ARROWS = 40;
/** In pixels, as the style sheet has it. */
const LINE_HEIGHT = 31.5;
/** The browser lays out only the blocks of lines that are near the view, yet finds and copies text in all. */
const BLOCK_LINES = 64;

/** The program as written. Its spans are flat, since expressions can nest too deeply for a browser. */
class SourceView {
  constructor({ text, files, points, expressions, fun }, onPick) {
    this.points = points;
    this.headings = new Map(files.length > 1 ? files.map(([start, path]) => [start, element("h2", { className: "file" }, path)]) : []);
    // In source order; of two that start together, the outer first.
    this.order = [...points.keys()].filter((point) => !points[point].hidden).sort((a, b) =>
      points[a].start - points[b].start || points[b].end - points[a].end || b - a);
    this.parents = points.map(({ record }) => record);
    this.spans = [];
    this.blocks = [];
    this.marked = {};
    this.arrows = [];
    const isScheme = !fun && looksLikeScheme(text);
    const colours = fun ? SourceView.colours(text, points[expressions - 1].end)
      : isScheme ? colourScheme(text) : new Array(text.length).fill("");
    if (isScheme) dropComments(points, text, colours);
    this.cut(text, colours);
    byId("code").addEventListener("click", ({ target, detail }) => {
      // A drag that selects text to copy ends in a click too.
      const isDrag = detail === 1 && !getSelection().isCollapsed;
      if (target.point !== undefined && !isDrag) onPick(target.point);
    });
    new ResizeObserver(() => this.drawArrows(this.arrows)).observe(byId("sheet"));
  }

  /** The class of each offset that is in a keyword, a string or a comment. `assertions` is where the program ends. */
  static colours(text, assertions) {
    const colours = new Array(text.length).fill("");
    for (const { 0: word, index } of text.matchAll(KEYWORDS)) {
      colours.fill("keyword", index, index + word.length);
    }
    for (let at = 0; at < text.length; at++) {
      STRING.lastIndex = at;
      if (STRING.test(text)) {
        colours.fill("string", at, STRING.lastIndex);
        at = STRING.lastIndex - 1;
        continue;
      }
      const open = text.slice(at, at + 2);
      const close = { "//": "\n", "/*": "*/", "(*": "*)", "{-": "-}" }[open];
      // After the relation of an assertion, `{-` starts a set.
      if (!close || (open === "{-" && /[=≤≥]\s*$/.test(text.slice(Math.max(0, at - 40), at)) && at > assertions)) continue;
      let end = at + 2;
      for (let depth = 1; depth > 0 && end < text.length;) {
        const change = text.startsWith(close, end) ? -1 : +(open !== "//" && text.startsWith(open, end));
        depth += change;
        end += change ? close.length : 1;
      }
      colours.fill("comment", at, end);
      at = end - 1;
    }
    return colours;
  }

  /** Makes a span for each run of text that has one innermost point and one colour. */
  cut(text, colours) {
    const lines = document.createDocumentFragment();
    const open = [];
    let [line, next, number] = [null, 0, 0];
    for (let at = 0; at < text.length;) {
      while (open.length && this.points[open.at(-1)].end <= at) open.pop();
      for (; this.points[this.order[next]]?.start === at; next++) {
        this.parents[this.order[next]] = open.at(-1);
        open.push(this.order[next]);
      }
      if (this.headings.has(at)) {
        lines.append(this.headings.get(at));
        number = 0;
      }
      if (!line) {
        if (number % BLOCK_LINES === 0) this.blocks.push(lines.appendChild(element("div", { className: "block" })));
        line = this.blocks.at(-1).appendChild(element("div", { className: "line", start: at }));
        line.dataset.number = ++number;
      }
      if (text[at] === "\n") {
        // A line with nothing in it would be left out of a copy.
        if (line.start === at) line.append(element("br"));
        line = null;
        at++;
        continue;
      }
      const limit = Math.min(this.points[open.at(-1)]?.end ?? text.length, this.points[this.order[next]]?.start ?? text.length);
      let end = at + 1;
      while (end < limit && text[end] !== "\n" && colours[end] === colours[at]) end++;
      const span = line.appendChild(document.createElement("span"));
      span.start = at;
      span.point = open.at(-1);
      span.textContent = text.slice(at, end);
      if (colours[at]) span.className = colours[at];
      this.spans.push(span);
      at = end;
    }
    // The last file may be empty.
    if (this.headings.has(text.length)) lines.append(this.headings.get(text.length));
    for (const block of this.blocks) block.style.setProperty("--lines", block.childElementCount);
    byId("code").append(lines);
  }

  /** The index of the first span from this offset on. */
  spanAt(offset) {
    let [low, high] = [0, this.spans.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.spans[middle].start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  spansOf(point) {
    return this.spans.slice(this.spanAt(this.points[point].start), this.spanAt(this.points[point].end));
  }

  firstSpan(point) {
    return this.spans[this.spanAt(this.points[point].start)];
  }

  /** What stands for a point among others: all of it if it is short, or else its start. */
  headOf(point) {
    const { start, end } = this.points[point];
    return end - start <= 48 ? this.spansOf(point) : [this.firstSpan(point)].filter(Boolean);
  }

  contains(outer, inner) {
    return this.points[outer].start <= this.points[inner].start && this.points[inner].end <= this.points[outer].end;
  }

  /** What is selected in place of helper code: its host, or for the cell of an assigned variable, that variable. */
  visibleAt(point) {
    const { host, start } = this.points[point];
    if (host === undefined) return point;
    return this.points[host].start === start ? host : this.firstSpan(point)?.point ?? host;
  }

  isInHead(outer, inner) {
    return this.contains(outer, inner) && this.headOf(outer).includes(this.firstSpan(inner));
  }

  /** Gives these spans, and no others, the class. */
  mark(name, spans) {
    for (const span of this.marked[name] ?? []) span.classList.remove(name);
    for (const span of spans) span.classList.add(name);
    this.marked[name] = spans;
  }

  /** Each label stands after its expression; of those that end together, the innermost first. */
  showLabels(shown, expressions) {
    if (shown && !this.hasLabels) {
      this.hasLabels = true;
      this.points.slice(0, expressions).forEach(({ name, end, hidden }) => {
        const { dataset } = (hidden ? undefined : this.spans[this.spanAt(end) - 1]) ?? { dataset: {} };
        dataset.labels = [dataset.labels, name.slice(2, -1)].filter(Boolean).join(",");
      });
    }
    byId("code").classList.toggle("labelled", shown);
    this.drawArrows(this.arrows);
  }

  /** A binder or a pattern is as dead as the expression around it. */
  dim(dead, expressions) {
    const around = [];
    for (const point of this.order) around[point] = point < expressions ? point : around[this.parents[point]];
    this.mark("dead", this.spans.filter(({ point }) => dead.has(around[point])));
  }

  showChain(points) {
    for (const span of this.marked.chained ?? []) delete span.dataset.step;
    this.mark("chained", points.flatMap((point) => this.headOf(point)));
    points.forEach((point, index) => {
      const { dataset } = this.firstSpan(point) ?? { dataset: {} };
      dataset.step = dataset.step ? `${dataset.step},${index + 1}` : index + 1;
    });
  }

  reveal(point) {
    const span = this.firstSpan(point);
    const [place, view] = [span?.getBoundingClientRect(), byId("source").getBoundingClientRect()];
    if (place && (place.top < view.top || place.bottom > view.bottom)) span.scrollIntoView({ block: "center" });
  }

  revealFile(index) {
    [...this.headings.values()][index]?.scrollIntoView();
  }

  /** The first line that reaches below this height on the screen, or else the last. */
  lineAt(height) {
    const at = (boxes) => boxes.find((box) => box.getBoundingClientRect().bottom > height) ?? boxes.at(-1);
    return this.blocks.length ? at([...at(this.blocks).children]) : undefined;
  }

  /** The offsets at which the lines that are wholly in view start and end. */
  inView() {
    const { top, bottom } = byId("source").getBoundingClientRect();
    const margin = LINE_HEIGHT * 0.8;
    const [first, last] = [this.lineAt(top + margin), this.lineAt(bottom - margin)];
    return first ? { start: first.start, end: last.start + last.textContent.length } : { start: 0, end: 0 };
  }

  scrollLines(count) {
    byId("source").scrollTop += count * LINE_HEIGHT;
  }

  /** The top line and its height. A plain offset would drift, as blocks out of sight have guessed heights. */
  get scroll() {
    const { top } = byId("source").getBoundingClientRect();
    const line = this.lineAt(top);
    return line && { start: line.start, height: line.getBoundingClientRect().top - top };
  }

  set scroll({ start, height }) {
    const at = (boxes, first) => boxes.findLast((box) => first(box).start <= start);
    const line = at([...at(this.blocks, (block) => block.firstChild)?.children ?? []], (line) => line);
    if (line) byId("source").scrollTop += line.getBoundingClientRect().top - byId("source").getBoundingClientRect().top - height;
  }

  /** Takes pairs of a callee and a function. */
  drawArrows(arrows) {
    this.arrows = arrows;
    const sheet = byId("sheet").getBoundingClientRect();
    const box = (point) => {
      const last = this.headOf(point).at(-1);
      const { right, top, bottom } = [...last.getClientRects()].at(-1);
      const endsLine = last.parentNode.lastChild.getBoundingClientRect().right - right < 12;
      return { x: right - sheet.left, top: top - sheet.top, bottom: bottom - sheet.top, endsLine };
    };
    const curves = arrows.filter((ends) => ends.every((end) => this.headOf(end).length)).slice(0, MOST_ARROWS).map(([callee, target]) => {
      const [from, to] = [box(callee), box(target)];
      const [x, drop] = [from.x - 4, to.top - from.top];
      const y = drop > 4 ? from.bottom : from.top;
      if (to.endsLine && Math.abs(drop) > 40) {
        // Code is ragged on the right, so an arrow that comes from there crosses the least of it.
        const end = (to.top + to.bottom) / 2;
        const reach = Math.min(Math.max(x, to.x) + 50 + Math.min(70, Math.abs(drop) / 3), sheet.width);
        return `M${x} ${y} C${x + 40} ${y + (end - y) / 4} ${reach} ${end} ${to.x + 10} ${end}`;
      }
      const [leave, arrive, end] = [drop > 4 ? 6 : -6, drop < -4 ? 16 : -16, drop < -4 ? to.bottom : to.top];
      const lift = Math.abs(drop) > 4 ? leave : -22;
      return `M${x} ${y} C${x} ${y + lift} ${to.x - 12} ${end + arrive} ${to.x - 8} ${end}`;
    });
    byId("arrows").replaceChildren(...curves.map((curve) => {
      const path = document.createElementNS(byId("arrows").namespaceURI, "path");
      path.setAttribute("d", curve);
      return path;
    }));
  }
}
