// Drawing the GSS. Every edge has its own place on the sides of its nodes, and its own arrowhead.

const ARROW = { length: 8, half: 3.2 };
const GLIDE = { duration: 280, easing: "ease-in-out" };

/** For each edge, the heights of its `left` and `right` ends, and of the `lane` between them. */
function gssRoutes(edges, index, { yOf }) {
  const yAt = (node) => yOf(stayAt(node, index).track);
  const routes = new Map(edges.map((edge) => {
    const long = edge.right.column - edge.left.column > 1;
    return [edge, { lane: long ? yOf(stayAt(edge.source, index).lanes.get(edge)) : null }];
  }));
  for (const [side, far] of [["left", "right"], ["right", "left"]]) {
    const sharing = new Map();
    for (const edge of edges) (sharing.get(edge[side]) ?? sharing.set(edge[side], []).get(edge[side])).push(edge);
    for (const [node, own] of sharing) {
      const rise = (edge) => (routes.get(edge).lane ?? yAt(edge[far])) - yAt(node);
      own.sort((a, b) => rise(a) - rise(b) || a.number - b.number);
      // A level edge leaves from the middle, if the others then have room.
      const level = own.findIndex((edge) => !rise(edge));
      const room = (node.halfHeight - 1) / GSS.leastPort;
      const middle = level < 0 ? (own.length - 1) / 2 : Math.max(own.length - 1 - room, Math.min(room, level));
      const apart = Math.min(GSS.port, (node.halfHeight - 1) / Math.max(middle, own.length - 1 - middle));
      own.forEach((edge, nth) => (routes.get(edge)[side] = yAt(node) + apart * (nth - middle)));
    }
  }
  return routes;
}

/** An edge bends only in the gaps between columns. It stops where its arrowhead starts. */
function gssCurve(edge, { left, right, lane }, columns, rimOf) {
  const [start, end] = [edge.left.x + rimOf(edge.left), edge.right.x - rimOf(edge.right)];
  const [from, to] = edge.back ? [start, end - ARROW.length] : [start + ARROW.length, end];
  const bend = (column, y, toY) => {
    const [x, toX] = [Math.max(from, columns[column].right + 4), Math.min(to, columns[column + 1].left - 4)];
    const pull = (toX - x) * 0.4;
    return `L${x} ${y}C${x + pull} ${y} ${toX - pull} ${toY} ${toX} ${toY}`;
  };
  const bends = lane === null ? bend(edge.left.column, left, right)
    : bend(edge.left.column, left, lane) + bend(edge.right.column - 1, lane, right);
  const [tipX, tipY, back] = edge.back ? [end, right, -ARROW.length] : [start, left, ARROW.length];
  return [`M${from} ${left}${bends}L${to} ${right}`, `M${tipX} ${tipY}l${back} ${-ARROW.half}v${2 * ARROW.half}z`];
}

/** Hidden left recursion gives a node an edge to itself. */
function gssLoop(x, top) {
  return [`M${x + 9} ${top}C${x + 9} ${top - 14} ${x - 9} ${top - 14} ${x - 9} ${top - 6}`,
    `M${x - 9} ${top}l${-ARROW.half} -7h${2 * ARROW.half}z`];
}

/** What has another place than in the last drawing glides there. */
function glider() {
  let last = new Map();
  return (drawn) => {
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    for (const [key, [element, look]] of still ? [] : drawn) {
      const before = last.get(key)?.[1];
      if (before && JSON.stringify(before) !== JSON.stringify(look)) element.animate([before, look], GLIDE);
    }
    last = drawn;
  };
}

function graphStack(run, view, lives) {
  const dying = new Set(run.steps.filter(({ action }) => action === "die").map(({ origin }) => origin));
  const label = (id, dead) => {
    const { symbol, state, cut } = run.vertices[id];
    return [cut ? "… " : "", symbol && `${symbol} `, String(state), dead ? " ✕" : ""];
  };
  const layout = layOutGss(run, [...lives.keys()], (id) => widthOf(label(id, dying.has(id)).join("")) + 14);
  const [viewer, glide] = [sceneViewer(view, { align: "start", most: 1.25 }), glider()];
  const note = html("small", "gss-note");
  view.classList.add("gss");
  view.append(note);
  view.parentNode.style.setProperty("--natural", `${layout.height}px`);
  const wordsOn = (edge) => run.phrases[edge.phrase].words || "ε";

  return (index, scene) => {
    const step = run.steps[index];
    const nodes = [...scene.vertices].map((id) => layout.nodes.get(id));
    const edges = nodes.flatMap((node) => edgesBy(node, index));
    const degrees = degreesOf(edges);
    for (const node of nodes) node.halfHeight = halfHeightFor(degrees.get(node) ?? 0);
    const routes = gssRoutes(edges.filter(({ left, right }) => left !== right), index, layout);
    const isTop = ({ id }) => step.tops.includes(id) && scene.live.has(id);
    const isFresh = ({ source, target }) => step.edge?.[0] === source.id && step.edge[1] === target.id;
    const yAt = (node) => layout.yOf(stayAt(node, index).track);
    const rim = (node) => (isTop(node) ? 3 : 0);
    const about = (edge) => edge ? phraseData(run, edge.phrase, edge.born > 0 ? edge.born : null) : {};
    const drawn = new Map();

    const arrows = edges.map((edge) => {
      const { source, target } = edge;
      const [line, head] = source === target ? gssLoop(source.x, yAt(source) - source.halfHeight - rim(source))
        : gssCurve(edge, routes.get(edge), layout.columns, (node) => node.width / 2 + rim(node));
      const paths = Object.entries({ line, head }).map(([part, d]) => {
        const path = svg("path", { class: part, d });
        drawn.set(part + edge.number, [path, { d: `path("${d}")` }]);
        return path;
      });
      const look = classes({ edge: true, gone: !scene.live.has(source.id), fresh: isFresh(edge), handle: scene.pops(source.id, target.id) });
      return svg("g", { class: look, "data-from": `v${source.id}`, "data-to": `v${target.id}`, ...about(edge) },
        svg("title", {}, `${run.vertices[source.id].symbol}: ${wordsOn(edge)}`), paths);
    });

    const boxes = nodes.map((node) => {
      const { id, x, width, halfHeight } = node;
      const [y, own, dead] = [yAt(node), edgesBy(node, index), id === scene.dead];
      const [cut, symbol, state, cross] = label(id, dead && dying.has(id));
      const look = { gone: !scene.live.has(id), dead, top: isTop(node), fresh: step.edge?.[0] === id };
      Object.assign(look, { handle: scene.pops(id), acting: id === scene.acting && !dead });
      const element = sceneNode({ x, y, width, halfHeight }, `v${id}`, look, about(own.find(isFresh) ?? own[0]),
        cut, symbol, svg("tspan", { class: "state" }, state), cross && svg("tspan", { class: "mark" }, cross));
      element.toggleAttribute("data-kept", look.top || look.fresh);
      element.setAttribute("aria-label", `${symbol}state ${state}: ${own.map(wordsOn).join("; ") || "the bottom"}`);
      drawn.set(id, [element, { transform: `translate(${x}px, ${y}px)` }]);
      return element;
    });

    viewer.show(sceneCanvas(layout.width, layout.height, arrows, boxes));
    note.textContent = more(step.moreTops, "top") || "";
    const those = (selector) => boxes.filter((element) => element.matches(selector));
    viewer.follow(...those(".acting"), ...those(".handle").reverse(), ...those(".fresh, .dead"), view.querySelector(".edge.fresh"));
    glide(drawn);
  };
}
