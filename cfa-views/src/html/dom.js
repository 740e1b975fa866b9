// Makes and finds the page's elements.
/* exported byId, element, printable, prose */

/**
 * A name may hold control characters, which a browser would not draw. They get the pictures that
 * the names of values come with.
 * @param {string} text
 * @returns {string}
 */
function printable(text) {
  return text.replace(/\p{Cc}/gu, (control) => {
    if (control < " ") return String.fromCharCode("␀".charCodeAt(0) + control.charCodeAt(0));
    return control === "\x7f" ? "␡" : "\ufffd";
  });
}

/**
 * Makes an element. Strings among the children become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} [properties]
 * @param {...(Node | string | null | (Node | string | null)[])} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  for (const child of children.flat()) {
    if (child !== null) made.append(typeof child === "string" ? printable(child) : child);
  }
  return made;
}

/**
 * Words, with what is between backquotes set as code.
 * @param {string} text
 * @returns {HTMLElement[]}
 */
function prose(text) {
  return text.split("`").map((part, index) => element("span", { className: index % 2 ? "code" : "" }, part));
}

/**
 * @param {string} id
 * @returns {HTMLElement}
 */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}
