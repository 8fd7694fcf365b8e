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

/** A labelled box centred on a point. */
function box(place, key, look, ...label) {
  const { x, y, width } = place;
  const outline = (by) =>
    svg("rect", { x: -width / 2 - by, y: -12 - by, width: width + 2 * by, height: 24 + 2 * by, rx: 5 });
  const attributes = { class: `node ${classes(look)}`, "data-node": key, transform: `translate(${x} ${y})` };
  return svg("g", attributes, (look.top || look.packed) && outline(3), outline(0), svg("text", {}, ...label));
}

/** The scale that fits a drawing. If that is unreadable, a larger one, and the drawing scrolls. */
function scaleFor(view, width, height) {
  const fit = Math.min((view.clientWidth - 2) / width, (view.clientHeight - 2) / height);
  return fit < 0.4 ? 0.9 : Math.max(0.65, Math.min(1.5, fit));
}

const canvas = (width, height, scale, ...children) =>
  svg("svg", {
    viewBox: `0 0 ${width} ${height}`, preserveAspectRatio: "none", width: width * scale, height: height * scale,
  }, ...children);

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
