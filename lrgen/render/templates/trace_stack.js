// The stack: a row of cells, or GLR's graph with a column for each input position.

function plainStack(run, view) {
  const makers = new Map(run.steps.map((step, index) => [step.made, index]).reverse());
  /** What pointing needs of a tree node. */
  const originOf = (id) => {
    const [[start, end], index] = [run.phrases[id].span, makers.get(id)];
    const rule = run.steps[index - 1]?.now.rule;
    return { start, end, ...(index > 0 && { step: run.skipped + index }), ...(rule !== undefined && { rule }) };
  };
  return (index, scene) => {
    const { now, made } = run.steps[index];
    const [from, to] = (now.handle ?? []).map((nth) => nth - now.path.length + scene.frames.length);
    const cells = scene.frames.map((frame, place) => {
      const phrase = run.phrases[frame.phrase];
      const fresh = place === scene.frames.length - 1 && made !== undefined;
      const look = { cell: true, fresh, tagged: frame.tag, handle: from <= place && place < to, leaving: place >= to };
      const cell = html("div", classes(look),
        html("div", "", phrase && html("b", "", phrase.symbol), html("span", "state", frame.state)),
        phrase && html("div", "words", phrase.words),
        frame.tag && html("div", "delta", html("b", "", frame.tag[0]), ` ${frame.tag[1]}`));
      return phrase ? Object.assign(about(cell, originOf(frame.phrase)), { tabIndex: 0 }) : cell;
    });
    if (now.handle && from === to) cells.splice(to, 0, html("div", "cell nothing handle", html("b", "", "ε")));
    const label = now.handle && html("div", "becomes", `handle of\nrule ${now.rule}`);
    view.replaceChildren(html("div", "cells", scene.frames[0].phrase !== undefined && "…", cells, label));
    reveal(view, label || cells.at(-1));
  };
}

function placeVertices(run, lives) {
  const levels = new Map();
  const widthFor = ({ symbol, state }) => widthOf(`${symbol} ${state}`) + 14;
  for (const id of lives.keys()) {
    const vertex = run.vertices[id];
    levels.set(vertex.level, Math.max(levels.get(vertex.level) ?? 0, widthFor(vertex)));
  }
  let width = 0;
  const centres = new Map();
  for (const [level, widest] of [...levels].sort(([a], [b]) => a - b)) {
    centres.set(level, width + 14 + widest / 2);
    width += widest + 24;
  }
  const [rows, places] = [[], new Map()];
  for (const [id, life] of lives) {
    const vertex = run.vertices[id];
    const place = settle(rows, { x: centres.get(vertex.level), width: widthFor(vertex), life }, 0);
    places.set(id, Object.assign(place, { y: 26 + 36 * place.row }));
  }
  return { places, width: width + 20, height: 12 + 36 * rows.length };
}

/** An edge that skips columns runs in the lane above its vertex's row, clear of the boxes. */
function edgePath(from, to) {
  const [start, end] = [from.x - from.width / 2, to.x + to.width / 2];
  if (from.x === to.x) {
    const side = from.x + from.width / 2;
    return `M${side} ${from.y + 5}C${side + 20} ${from.y + 9} ${end + 20} ${to.y - 9} ${end} ${to.y - 5}`;
  }
  if (start - end < 60) return `M${start} ${from.y}L${end} ${to.y}`;
  const lane = from.y + (to.y > from.y ? 18 : -18);
  return `M${start} ${from.y}C${start - 10} ${from.y} ${start - 6} ${lane} ${start - 18} ${lane}` +
    `H${end + 20}C${end + 6} ${lane} ${end + 14} ${to.y} ${end} ${to.y}`;
}

function graphStack(run, view, lives) {
  const { places, width, height } = placeVertices(run, lives);
  view.parentNode.style.setProperty("--natural", `${height}px`);
  return (index, scene) => {
    const step = run.steps[index];
    const [edges, nodes] = [[], []];
    for (const id of scene.vertices) {
      const [vertex, place, gone] = [run.vertices[id], places.get(id), !scene.live.has(id)];
      for (const [lower] of edgesAt(run, id, index)) {
        const fresh = step.edge?.[0] === id && step.edge[1] === lower;
        edges.push(svg("path", { class: classes({ gone, fresh }), d: edgePath(place, places.get(lower)) }));
      }
      const dead = id === scene.dead;
      const look = { gone, dead, top: step.tops.includes(id), fresh: step.edge?.[0] === id };
      const state = svg("tspan", { class: "state" }, `${vertex.symbol && " "}${vertex.state}`);
      nodes.push(box(place, `v${id}`, look, vertex.symbol, state));
      const mark = (text, x) => nodes.push(svg("text", { class: "mark", x, y: place.y }, text));
      if (dead) mark("✕", place.x + place.width / 2 + 10);
      if (vertex.cut) mark("…", place.x - place.width / 2 - 9);
    }
    view.replaceChildren(canvas(width, height, scaleFor(view, width, height), edges, nodes));
    view.previousElementSibling.textContent = step.moreTops ? `Stack, less ${step.moreTops} tops` : "Stack";
    reveal(view, view.querySelector(".node.fresh, .node.dead") ?? view.querySelector(".node.top"));
  };
}
