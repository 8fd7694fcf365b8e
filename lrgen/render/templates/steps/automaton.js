// The automaton, with the path that spells the stack.
//
// All the transitions into a state have one symbol, so a state is drawn as a cell of the stack is:
// that symbol, then its number. Columns follow a breadth-first tree, as in the textbooks' figures.

const AUTOMATON = {
  gap: 48, widestGap: 110, row: 36, half: 12, margin: 16,
  path: 4, successors: 4, arrowsPerState: 2.5, bends: [18, -18, 27, -27, 36, -36, 46, -46, 58, -58, 84, -84],
};

/** Of a large automaton: the end of the path in a row, and a few ways on from each state. */
function statesNear(table, now) {
  const from = Math.min(now.path.length - AUTOMATON.path, (now.handle?.[0] ?? Infinity) - 1);
  const path = now.path.slice(Math.max(0, from));
  const parents = new Map();
  const add = (state, parent) => parents.has(state) || parents.set(state, parent);
  path.forEach((state, nth) => add(state, path[nth - 1]));
  if (Number.isInteger(now.move?.[2])) add(now.move[2], now.move[0]);
  const symbols = new Map([...parents.keys()].map((state) => [state, table.states[state].symbol]));
  for (const state of new Set(path.toReversed())) {
    const fresh = table.states[state].moves.filter(([, target]) => !parents.has(target));
    for (const [symbol, target] of fresh.slice(0, state === topOf(now) ? AUTOMATON.successors : 2)) {
      add(target, state);
      symbols.set(target, symbol);
    }
  }
  return { parents, symbols };
}

function allStates(table) {
  const parents = new Map([[0, undefined]]);
  for (const state of parents.keys()) {
    const targets = table.states[state].moves.map(([, target]) => target).sort((a, b) => a - b);
    for (const target of targets) if (!parents.has(target)) parents.set(target, state);
  }
  return { parents, symbols: new Map([...parents.keys()].map((state) => [state, table.states[state].symbol])) };
}

/** A state stands one column after its parent, and in the first free row from its parent's down. */
function placeStates(table, { parents, symbols }, shape) {
  const [places, columns] = [new Map(), []];
  for (const [state, parent] of parents) {
    const depth = (places.get(parent)?.depth ?? -1) + 1;
    const name = table.names[symbols.get(state)] ?? "";
    const place = { state, name, depth, parent: places.get(parent), width: widthOf(`${name} ${state}`) + 16 };
    places.set(state, place);
    (columns[depth] ??= []).push(place);
  }
  for (const column of columns) {
    const taken = new Set();
    for (const place of column) {
      for (place.row = place.parent?.row ?? 0; taken.has(place.row);) place.row += 1;
      taken.add(place.row);
      place.y = 32 + AUTOMATON.row * place.row;
    }
  }
  // The gaps widen until the drawing has the shape of its pane.
  const height = greatest([...places.values()].map(({ y }) => y)) + 28;
  const widths = columns.map((column) => greatest(column.map((place) => place.width)));
  const spare = height * shape - widths.reduce((sum, width) => sum + width, 2 * AUTOMATON.margin);
  const gap = Math.max(AUTOMATON.gap, Math.min(AUTOMATON.widestGap, spare / columns.length));
  let x = AUTOMATON.margin;
  columns.forEach((column, depth) => {
    for (const place of column) place.x = x + widths[depth] / 2;
    x += widths[depth] + gap;
  });
  return { places, widths, width: x - gap + AUTOMATON.margin + 8, height };
}

const covers = ({ x, y, width }, point, by) =>
  Math.hypot(Math.max(0, Math.abs(point[0] - x) - width / 2 + AUTOMATON.half), point[1] - y) < AUTOMATON.half + by;

/** The points of a transition. It bends as little as it can without passing behind a state. */
function routeOf(from, to, layout) {
  const curve = (...points) => Array.from({ length: 61 }, (_, nth) => [0, 1].map((axis) => {
    const [t, [a, b, c, d]] = [nth / 60, points.map((point) => point[axis])];
    return (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t ** 3 * d;
  }));
  if (from === to) {
    const [x, y] = [from.x + from.width / 2, from.y];
    return curve([x - 8, y - 12], [x - 2, y - 32], [x + 26, y - 10], [x + 1, y - 4]);
  }
  const way = to.depth - from.depth;
  if (Math.abs(way) === 1) {
    // It stays in the gap between the columns. A way back runs a little lower than a way there.
    const [y, toY] = [from, to].map((place) => place.y + (way < 0 ? 6 : 0));
    const [start, end] = [from.x + way * from.width / 2, to.x - way * to.width / 2];
    const [out, into] = [from.x + way * layout.widths[from.depth] / 2, to.x - way * layout.widths[to.depth] / 2];
    const middle = (out + into) / 2 - 4 * way;
    return [[start, y], ...curve([out, y], [middle, y], [middle, toY], [into - 8 * way, toY]), [end, toY]];
  }
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const bent = (bend) => {
    const [across, down] = [dy, -dx].map((d) => (bend * d) / Math.hypot(dx, dy));
    const control = (t) => [from.x + t * dx + across * 1.3, from.y + t * dy + down * 1.3];
    return curve([from.x, from.y], control(0.25), control(0.75), [to.x, to.y])
      .filter((point) => !covers(from, point, 0) && !covers(to, point, 0));
  };
  const others = [...layout.places.values()].filter((place) => place !== from && place !== to);
  const isOutside = ([x, y]) => x < 2 || y < 2 || x > layout.width - 2 || y > layout.height - 2;
  const cost = (points) => points.filter((p) => isOutside(p) || others.some((other) => covers(other, p, 3))).length;
  // None is straight, since a way back would then lie on the way there.
  const routes = AUTOMATON.bends.map(bent).map((points) => [cost(points), points]);
  return routes.reduce((best, next) => (next[0] < best[0] ? next : best))[1];
}

function arrowAlong(points) {
  const [[fromX, fromY], [x, y]] = points.slice(-2);
  const barb = (turn) => {
    const angle = Math.atan2(fromY - y, fromX - x) + turn;
    return [x + 7 * Math.cos(angle), y + 7 * Math.sin(angle)];
  };
  const line = (some) => `M${some.map((point) => point.map((value) => value.toFixed(1)).join(" ")).join("L")}`;
  return [svg("path", { d: line(points) }), svg("path", { class: "tip", d: `${line([barb(0.45), [x, y], barb(-0.45)])}Z` })];
}

/** A transition is routed when it is first shown. */
function automatonOf(table, chosen, shape) {
  const layout = placeStates(table, chosen, shape);
  const [moves, arrows, nodes] = [[], new Map(), new Map()];
  for (const [state, place] of layout.places) {
    const entry = table.states[state];
    for (const [, target] of entry?.moves ?? []) {
      if (layout.places.has(target)) moves.push([state, target]);
    }
    const kernel = (entry?.items ?? []).filter((item) => item.kernel).map((item) => item.text);
    nodes.set(state, svg("g", { "data-state": state, transform: `translate(${place.x} ${place.y})` },
      svg("title", {}, [`State ${state}`, ...kernel].join("\n")),
      svg("rect", { x: -place.width / 2, y: -AUTOMATON.half, width: place.width, height: 2 * AUTOMATON.half, rx: AUTOMATON.half }),
      svg("text", {}, place.name, svg("tspan", { class: "state" }, `${place.name && " "}${state}`))));
  }
  function arrow(source, target) {
    const [key, from, to] = [`${source} ${target}`, layout.places.get(source), layout.places.get(target)];
    if (!from || !to) return null;
    if (!arrows.has(key)) arrows.set(key, svg("g", { "data-move": key }, arrowAlong(routeOf(from, to, layout))));
    return arrows.get(key);
  }
  const lines = svg("g", { class: "moves" });
  const drawing = sceneCanvas(layout.width, layout.height, lines, svg("g", { class: "states" }, [...nodes.values()]));
  return { drawing, lines, moves, arrow, nodes, parents: chosen.parents, shape };
}

/** `tops` are the states on top of GLR's other stacks. */
function automatonPane(table, view, caption) {
  const viewer = sceneViewer(view, { least: 0.62, most: 1.2 });
  let drawn = null;
  return (now, tops) => {
    const shape = view.offsetWidth / view.offsetHeight || 1;
    if (!table.whole || drawn?.shape !== shape) {
      drawn = automatonOf(table, table.whole ? allStates(table) : statesNear(table, now), shape);
      viewer.show(drawn.drawing);
    }
    const { lines, moves, arrow, nodes, parents } = drawn;
    // Many arrows would hide the path. The tree's and the current state's are then enough.
    const hasAll = table.whole && moves.length <= AUTOMATON.arrowsPerState * nodes.size;
    const shown = moves.filter(([source, target]) => hasAll || source === topOf(now) || parents.get(target) === source);
    const some = table.whole ? "every state, and the arrows near the path" : "the states near the path of the stack";
    caption.textContent = hasAll ? "with the path of the stack" : some;
    for (const element of [...lines.children, ...nodes.values()]) element.removeAttribute("class");
    lines.replaceChildren(...shown.map((move) => arrow(...move)));
    const mark = (element, look) => {
      element?.classList.add(look);
      if (element?.dataset.move) lines.append(element);
      return element;
    };
    for (const state of tops) mark(nodes.get(state), "other-top");
    now.path.forEach((state, nth) => {
      for (const element of [nodes.get(state), arrow(now.path[nth - 1], state)]) {
        mark(element, "on-path");
        if (now.handle && now.handle[0] <= nth && nth < now.handle[1]) mark(element, "handle");
      }
    });
    const [source, , target] = now.move ?? [];
    mark(arrow(source, target), "next");
    view.classList.toggle("reducing", Boolean(now.handle));
    viewer.follow(mark(nodes.get(topOf(now)), "current"), mark(nodes.get(target), "next"), nodes.get(source));
  };
}
