// Making elements. A user's text only ever becomes a text node.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.flat().filter((child) => child || child === 0));
  return element;
}

const html = (tag, classes, ...children) =>
  filled(document.createElement(tag), classes ? { class: classes } : {}, children);

const svg = (tag, attributes, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** The element, with these `data-` attributes. */
function about(element, data) {
  Object.assign(element.dataset, data);
  return element;
}

const classes = (flags) => Object.keys(flags).filter((name) => flags[name]).join(" ");
const number = (count) => count.toLocaleString("en");
const more = (count, noun) => count > 0 && `and ${number(count)} more ${noun}${count > 1 ? "s" : ""}`;
const greatest = (values, least = 0) => values.reduce((a, b) => Math.max(a, b), least);

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `bold 16px ${getComputedStyle(document.body).fontFamily}`;
const widthOf = (text) => Math.ceil(ruler.measureText(text).width);

/** Scroll a view, but only if the element is out of sight. The page itself stays put. */
function reveal(view, element, floor = 0) {
  if (!element) return;
  const [outer, inner] = [view.getBoundingClientRect(), element.getBoundingClientRect()];
  if (inner.left < outer.left || inner.right > outer.right) {
    view.scrollLeft += inner.right - outer.left - Math.max(inner.width, 0.7 * outer.width);
  }
  if (inner.top < outer.top || inner.bottom > outer.bottom - floor) {
    view.scrollTop += inner.top - outer.top - 0.15 * outer.height;
  }
}

/** A token whose symbol already spells its text, which is then not shown a second time. */
const isLiteral = ({ readings, symbol, words }) => !readings && [words, `"${words}"`, `'${words}'`].includes(symbol);
