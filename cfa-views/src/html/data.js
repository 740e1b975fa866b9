// Reads the data that `packing.rs` writes into the page.
/* exported withData */

/**
 * A point of the program. `places.rs` says what each field means.
 * @typedef {object} Place
 * @property {number} start
 * @property {number} end
 * @property {string} name
 * @property {string} label
 * @property {string} position
 * @property {string} code
 * @property {boolean} hidden
 * @property {number} [host]
 * @property {number[]} [callees]
 * @property {string} [function]
 * @property {number} [names]
 */

/**
 * An analysis in the menu. Its parts are parsed on demand, and are missing if it is too large.
 * @typedef {{ name: string, fits: boolean, graph?: () => object, network?: () => object }} Choice
 */

/**
 * @typedef {object} Data
 * @property {string} title
 * @property {string} text
 * @property {[number, string][]} files where each starts in the text, with its path; the entry has the title
 * @property {number} expressions
 * @property {Place[]} points
 * @property {Choice[]} analyses
 * @property {{ steps: unknown[] } | null} worklist
 */

/**
 * @typedef {Record<"start" | "length" | "label" | "position" | "code" | "hidden", number[]>
 *   & { name: string[], words: string[], host: (number | null)[], roles: [number, object][] }} Columns
 */

/**
 * @param {Columns} columns
 * @returns {Place[]}
 */
function placesFrom({ start, length, name, label, position, code, words, hidden, host, roles }) {
  const places = start.map((offset, point) => ({
    start: offset,
    end: offset + length[point],
    name: name[point],
    label: words[label[point]],
    position: words[position[point]],
    code: words[code[point]],
    hidden: hidden[point] === 1,
    host: host[point] ?? undefined,
  }));
  for (const [point, facts] of roles) Object.assign(places[point], facts);
  return places;
}

/**
 * The first line is about the program, and each analysis that fits has two more.
 * @param {Uint8Array} bytes
 * @returns {Data}
 */
function dataFrom(bytes) {
  let start = 0;
  const nextLine = () => {
    const line = bytes.subarray(start, bytes.indexOf(0x0a, start));
    start += line.length + 1;
    return () => JSON.parse(new TextDecoder().decode(line));
  };
  const { places, ...data } = nextLine()();
  for (const choice of data.analyses) {
    if (choice.fits) Object.assign(choice, { graph: nextLine(), network: nextLine() });
  }
  return { ...data, files: [[0, data.title], ...data.files], points: placesFrom(places) };
}

/**
 * @param {string} base64
 * @returns {Promise<Uint8Array>}
 */
async function inflate(base64) {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = binary.charCodeAt(at);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

/**
 * Hands over the data: at once if they are plain JSON, and later if they are compressed.
 * @param {string} text
 * @param {(data: Data) => void} use
 * @returns {Promise<void>}
 */
async function withData(text, use) {
  use(dataFrom(text.startsWith("{") ? new TextEncoder().encode(text) : await inflate(text)));
}
