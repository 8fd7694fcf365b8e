// Zooming, panning and folding for any SVG that has a viewBox. It needs only viewer.css.
//
//   const viewer = sceneViewer(element);   // the element needs a height
//   viewer.show(svg);                      // again for each new drawing; the zoom and folds stay
//   viewer.follow(node, ...others);        // bring a node into view, and the others if they fit
//
// A drawing can be folded if its nodes have `data-node` and its edges `data-from` and `data-to`.
// A fold hides what can be reached only through it, but no node that has `data-kept`.

/**
 * Options: `least` and `most` bound the scale that the viewer chooses by itself. `align` is
 * "center", "start" or "end" (the bottom). With `onFold`, the caller draws the folds in
 * `viewer.folded` itself, and marks the nodes that can fold with `aria-expanded`. `frame` is what
 * fills the window when the viewer is enlarged.
 */
function sceneViewer(host, { least = 0.6, most = 1.4, align = "center", onFold, frame: enlargeable = host } = {}) {
  const [STEP, SMALLEST, LARGEST, NUDGE] = [1.3, 0.02, 4, 60];
  const HELP = "Drag or Shift+arrows to pan. Pinch, Ctrl+wheel, + or − to zoom, 0 to fit, F to enlarge. " +
    "Double-click a node to fold it, or choose it with [ and ] and press Enter.";
  const make = (tag, className, more) => Object.assign(document.createElement(tag), { className }, more);
  const [port, sheet, tools] = ["port", "sheet", "tools"].map((name) => make("div", `viewer-${name}`));
  const folded = new Set();
  let [scale, chosen, cursor, followed] = [1, null, null, []];

  const sizeOf = (drawing) => drawing.viewBox.baseVal;
  const all = (selector) => [...sheet.querySelectorAll(selector)];
  const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

  /** The part of the first drawing that has anything in it. */
  function inked() {
    const { x, y, width, height } = sheet.firstChild.getBBox();
    return { x: x - 8, y: y - 8, width: width + 16, height: height + 16 };
  }

  function fitting(first = sizeOf(sheet.firstChild)) {
    const sizes = [first, ...[...sheet.children].slice(1).map(sizeOf)];
    const height = sizes.reduce((sum, size) => sum + size.height, 0);
    return Math.min(most, (port.offsetWidth - 2) / sizes[0].width, (port.offsetHeight - 2) / height);
  }

  function resize() {
    if (!sheet.children.length) return;
    scale = chosen === "fit" ? Math.max(SMALLEST, fitting(inked())) : (chosen ?? Math.max(viewer.least, fitting()));
    for (const drawing of sheet.children) {
      const { width, height } = sizeOf(drawing);
      Object.assign(drawing.style, { width: `${width * scale}px`, height: `${height * scale}px` });
    }
    host.classList.toggle("pannable", scale > fitting());
  }

  /** The point of the drawing at (x, y) on the screen stays there. */
  function zoom(factor, x, y) {
    if (!sheet.children.length) return;
    const [frame, before] = [port, sheet.firstChild].map((each) => each.getBoundingClientRect());
    [x, y] = [x ?? frame.left + frame.width / 2, y ?? frame.top + frame.height / 2];
    chosen = clamp(scale * factor, SMALLEST, LARGEST);
    resize();
    const after = sheet.firstChild.getBoundingClientRect();
    const grown = after.width / before.width;
    port.scrollBy(after.left + (x - before.left) * grown - x, after.top + (y - before.top) * grown - y);
  }

  /** Show everything, or if that is what is shown, go back to the action. */
  function fit() {
    chosen = chosen === "fit" ? null : "fit";
    resize();
    follow(...followed);
  }

  /** Scroll, but only if something is out of sight. The page itself stays put. */
  function follow(...elements) {
    followed = elements.filter((element) => element?.isConnected);
    const frame = port.getBoundingClientRect();
    const floor = sheet.children[1]?.getBoundingClientRect().height ?? 0;
    if (chosen === "fit" && sheet.firstChild) {
      const [{ x, y, width, height }, { a, d, e, f }] = [inked(), sheet.firstChild.getScreenCTM()];
      port.scrollBy(e + a * (x + width / 2) - frame.left - frame.width / 2, f + d * (y + height / 2) - frame.top - (frame.height - floor) / 2);
      return;
    }
    const shift = (low, high, from, to) => {
      const spare = clamp((to - from - high + low) / 2, 0, (to - from) / 4);
      return high > to ? high - to + spare : low < from ? low - from - spare : 0;
    };
    for (const element of followed.toReversed()) {
      const { left, right, top, bottom } = element.getBoundingClientRect();
      const onFloor = sheet.children[1]?.contains(element);
      port.scrollBy(shift(left, right, frame.left, frame.left + port.clientWidth),
        onFloor ? 0 : shift(top, bottom, frame.top, frame.top + port.clientHeight - floor));
    }
  }

  function hideFolded() {
    const [nodes, edges, below] = [all("[data-node]"), all("[data-from]"), new Map()];
    for (const { dataset: { from, to } } of edges) (below.get(from) ?? below.set(from, []).get(from)).push(to);
    const reached = new Set(edges.map((edge) => edge.dataset.to));
    const seen = new Set(nodes
      .filter(({ dataset }, nth) => !nth || "kept" in dataset || !reached.has(dataset.node))
      .map((node) => node.dataset.node));
    for (const id of seen) if (!folded.has(id)) for (const next of below.get(id) ?? []) seen.add(next);
    for (const node of nodes) {
      const id = node.dataset.node;
      node.classList.toggle("folded-away", !seen.has(id));
      if (below.has(id)) node.setAttribute("aria-expanded", !folded.has(id));
    }
    for (const edge of edges) {
      edge.classList.toggle("folded-away", !seen.has(edge.dataset.from) || folded.has(edge.dataset.from));
    }
  }

  const foldable = () => all("[aria-expanded]:not(.folded-away)");
  const named = (id) => foldable().find((node) => node.dataset.node === id);

  function refresh() {
    if (!onFold) hideFolded();
    unfoldButton.hidden = !folded.size;
    named(cursor)?.classList.add("cursor");
  }

  function fold(id) {
    if (id === undefined) folded.clear();
    else if (!folded.delete(id)) folded.add(id);
    onFold?.();
    refresh();
    if (named(id)) follow(named(id));
  }

  function moveCursor(by) {
    const nodes = foldable();
    const at = nodes.indexOf(named(cursor));
    nodes[at]?.classList.remove("cursor");
    const next = nodes.at(at < 0 ? Math.min(by, 0) : (at + by) % nodes.length);
    cursor = next?.dataset.node;
    next?.classList.add("cursor");
    follow(next);
  }

  function enlarge(wanted) {
    enlargeButton.ariaPressed = enlargeable.classList.toggle("enlarged", wanted);
  }

  const PANS = { ArrowLeft: [-NUDGE, 0], ArrowRight: [NUDGE, 0], ArrowUp: [0, -NUDGE], ArrowDown: [0, NUDGE] };
  const KEYS = {
    "+": () => zoom(STEP), "=": () => zoom(STEP), "-": () => zoom(1 / STEP), 0: fit,
    f: () => enlarge(), Escape: () => enlarge(false),
    "[": () => moveCursor(-1), "]": () => moveCursor(1), Enter: () => named(cursor) && fold(cursor),
  };
  host.addEventListener("keydown", (event) => {
    const pan = event.shiftKey && PANS[event.key];
    const act = pan ? () => port.scrollBy(...pan) : KEYS[event.key];
    const own = event.key === "Enter" && event.target.matches("button");
    if (!act || own || event.metaKey || event.ctrlKey !== event.altKey) return; // AltGr is both
    event.preventDefault();
    event.stopPropagation();
    act();
  });

  port.addEventListener("wheel", (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(Math.exp(-clamp(event.deltaY, -30, 30) / 120), event.clientX, event.clientY);
  }, { passive: false });

  // One finger scrolls as it does anywhere. Two pinch.
  let spread = 0;
  for (const type of ["touchstart", "touchmove"]) {
    port.addEventListener(type, (event) => {
      if (event.touches.length !== 2) return;
      const [a, b] = event.touches;
      const now = Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
      if (event.cancelable) event.preventDefault();
      if (type === "touchmove" && spread) zoom(now / spread, (a.clientX + b.clientX) / 2, (a.clientY + b.clientY) / 2);
      spread = now;
    }, { passive: false });
  }

  // A drag captures the pointer, so the click that ends it reaches no node.
  let grip = null;
  sheet.addEventListener("pointerdown", (event) => {
    grip = event.pointerType === "mouse" && { x: event.x, y: event.y, left: port.scrollLeft, top: port.scrollTop };
  });
  sheet.addEventListener("pointermove", (event) => {
    if (event.buttons !== 1) grip = null;
    if (!grip) return;
    if (Math.hypot(event.x - grip.x, event.y - grip.y) > 4) sheet.setPointerCapture(event.pointerId);
    if (sheet.hasPointerCapture(event.pointerId)) port.scrollTo(grip.left + grip.x - event.x, grip.top + grip.y - event.y);
  });
  // The first click may have made the page draw again, so the node is found by its place.
  sheet.addEventListener("click", (event) => {
    const node = event.detail === 2 && document.elementFromPoint(event.x, event.y)?.closest("[data-node][aria-expanded]");
    if (node) fold(node.dataset.node);
  });

  const button = (textContent, title, onclick) =>
    make("button", "", { type: "button", textContent, title, ariaLabel: title, onclick });
  const unfoldButton = Object.assign(button("Unfold", "Unfold all", () => fold()), { hidden: true });
  const enlargeButton = button("⤢", "Fill the window, or go back", () => enlarge());
  tools.append(unfoldButton, button("−", "Zoom out", () => zoom(1 / STEP)),
    button("+", "Zoom in", () => zoom(STEP)), button("Fit", "Fit all, or go back", fit), enlargeButton);
  tools.append(make("span", "", { textContent: "?", title: HELP }));
  host.classList.add("viewer");
  host.tabIndex = 0;
  port.tabIndex = -1;
  host.setAttribute("aria-description", HELP);
  sheet.dataset.align = align;
  port.append(sheet);
  host.replaceChildren(port, tools);
  new ResizeObserver(() => {
    resize();
    follow(...followed);
  }).observe(host);

  /** A second drawing, of the same width, stays in view under the first. */
  function show(...drawings) {
    const { scrollLeft, scrollTop } = port;
    sheet.replaceChildren(...drawings);
    resize();
    port.scrollTo(scrollLeft, scrollTop);
    refresh();
  }

  const viewer = { show, follow, zoom, fit, fold, folded, tools, port, least };
  return viewer;
}
