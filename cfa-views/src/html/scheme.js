// The comments, strings and keywords of Scheme.
/* exported colourScheme, dropComments, looksLikeScheme */

const SCHEME_KEYWORDS = new Set(`
  and begin case case-lambda cond cond-expand define define-library define-record-type define-syntax define-values
  delay do else export guard if import include lambda let let* let*-values let-syntax let-values letrec letrec*
  letrec-syntax library or parameterize quasiquote quote set! syntax-rules unless when λ`.trim().split(/\s+/));

const SCHEME_TOKEN = new RegExp([
  /(?<comment>;[^\n]*|#[|;]|^#![ /][^\n]*)/,
  /(?<string>"[^"\\]*(?:\\[^][^"\\]*)*"|#\\[^][^\s()[\]";]*)/,
  /(?<open>(?:#\w*)?[([])/,
  /(?<close>[)\]])/,
  /(?<prefix>#?['`,]@?|#\d+=)/,
  /(?:[^\s()[\]";|]+|\|[^|\\]*(?:\\[^][^|\\]*)*\|)+/,
].map(({ source }) => source).join("|"), "g");

/**
 * A built program does not say what its language is, so its first character decides.
 * @param {string} text
 * @returns {boolean}
 */
function looksLikeScheme(text) {
  return /^\s*[(;#]/.test(text);
}

/**
 * Where the comment that opens with `#|` at `start` ends. Such comments nest.
 * @param {string} text
 * @param {number} start
 * @returns {number}
 */
function endOfBlockComment(text, start) {
  const mark = /#\||\|#/g;
  mark.lastIndex = start;
  for (let depth = 0, found; (found = mark.exec(text));) {
    depth += found[0] === "#|" ? 1 : -1;
    if (depth === 0) return mark.lastIndex;
  }
  return text.length;
}

/**
 * The class of each offset that is in a keyword, a string or a comment.
 * @param {string} text
 * @returns {string[]}
 */
function colourScheme(text) {
  const colours = new Array(text.length).fill("");
  /** Each `#;` whose datum has not ended yet. @type {{ start: number, depth: number }[]} */
  const skipping = [];
  let [depth, isFirstInList] = [0, false];
  SCHEME_TOKEN.lastIndex = 0;
  for (let found; (found = SCHEME_TOKEN.exec(text));) {
    const { 0: token, index, groups: { comment, string, open, close, prefix } = {} } = found;
    if (token === "#|") SCHEME_TOKEN.lastIndex = endOfBlockComment(text, index);
    if (token === "#;") skipping.push({ start: index, depth });
    const end = SCHEME_TOKEN.lastIndex;
    if (comment || string) colours.fill(comment ? "comment" : "string", index, end);
    else if (isFirstInList && SCHEME_KEYWORDS.has(token)) colours.fill("keyword", index, end);
    if (comment) continue;
    isFirstInList = open !== undefined;
    depth += open ? 1 : close ? -1 : 0;
    const endsDatum = !open && !prefix;
    if (endsDatum && skipping.at(-1)?.depth === depth) colours.fill("comment", skipping.pop()?.start, end);
  }
  return colours;
}

/**
 * Takes the comments out of each point's excerpt. That is one line, in which a comment would seem to
 * go on through the code after it.
 * @param {Place[]} points
 * @param {string} text
 * @param {string[]} colours
 */
function dropComments(points, text, colours) {
  const EXCERPT = 40;
  /** @type {(place: Place) => string} */
  const excerpt = ({ start, end }) => {
    let line = "";
    for (let at = start; at < end && line.length <= 2 * EXCERPT; at++) {
      const isBlank = colours[at] === "comment" || /\s/.test(text[at]);
      if (!isBlank) line += text[at];
      else if (line && !line.endsWith(" ")) line += " ";
    }
    const characters = [...line.trimEnd()];
    return characters.length > EXCERPT ? `${characters.slice(0, EXCERPT).join("").trimEnd()}…` : characters.join("");
  };
  // Much helper code shares the range of the whole program, which may start with a long comment.
  const known = new Map();
  for (const place of points.filter(({ code }) => /;|#[|!]/.test(code))) {
    const range = `${place.start} ${place.end}`;
    if (!known.has(range)) known.set(range, excerpt(place));
    place.code = known.get(range);
  }
}
