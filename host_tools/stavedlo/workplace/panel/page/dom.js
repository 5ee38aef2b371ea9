// Makes and changes nodes. Strings become text nodes here, so a station's names can never become markup.

const SVG = "http://www.w3.org/2000/svg";

export const byId = (id) => document.getElementById(id);

/** True sets an attribute without a value. False, null and undefined remove it. */
export function set(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    const wanted = value === true ? "" : value === false || value == null ? null : String(value);
    if (wanted === null) node.removeAttribute(name);
    else if (node.getAttribute(name) !== wanted) node.setAttribute(name, wanted);
  }
  return node;
}

function fill(node, { onclick, onchange, ...attributes }, children) {
  if (onclick) node.addEventListener("click", onclick);
  if (onchange) node.addEventListener("change", onchange);
  node.append(...children.flat().filter((child) => child));
  return set(node, attributes);
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);
export const svg = (tag, attributes = {}, ...children) => fill(document.createElementNS(SVG, tag), attributes, children);

const shown = new WeakMap();

/** Rebuilds only when `source` differs from last time, which spares focus, scrolling and flashing lamps. */
export function refill(node, source, makeChildren) {
  const key = JSON.stringify(source);
  if (shown.get(node) === key) return;
  shown.set(node, key);
  node.replaceChildren(...makeChildren().flat().filter((child) => child));
}
