// What exists after each step. Nodes that ever share a step are given different positions.

function chain(links, first) {
  const found = [];
  for (let link = links[first]; link; link = links[link.next]) found.push(link);
  return found;
}

function reachable(roots, successors) {
  const found = new Set(roots);
  for (const node of found) for (const next of successors(node)) found.add(next);
  return found;
}

const edgesAt = (run, vertex, index) =>
  run.vertices[vertex].edges.filter(([, , born]) => born <= run.skipped + index);

const readingsAt = (phrase, step) => (phrase.readings ?? []).filter(([born]) => born < step.records);

function graphScene(run, index) {
  // GLR's error comes when all stacks have died, so the last one stays in view.
  const over = index > 0 && run.steps[index].action === "error";
  const step = run.steps[over ? index - 1 : index];
  const below = (vertex) => edgesAt(run, vertex, index).map(([lower]) => lower);
  const live = reachable(over ? [] : [...step.tops, ...(step.edge ?? [])], below);
  const vertices = reachable([...live, ...(step.origin === undefined ? step.tops : [step.origin])], below);
  const phrasesOn = (some) => [...some].flatMap((v) => edgesAt(run, v, index).map(([, phrase]) => phrase));
  const dead = over || step.action === "die" ? step.origin : null;
  return { live, vertices, dead, roots: phrasesOn(vertices), sentBack: [] };
}

function plainScene(run, index) {
  const step = run.steps[index];
  const frames = chain(run.frames, step.top).reverse();
  const phrasesOf = (links) => links.map((link) => link.phrase).filter(Number.isInteger);
  const sentBack = phrasesOf(chain(run.pieces, step.front));
  return { frames, sentBack, roots: [...phrasesOf(frames), ...sentBack] };
}

function sceneAt(run, index, folded) {
  const scene = (run.vertices ? graphScene : plainScene)(run, index);
  const children = (id) => (folded?.has(`p${id}`) ? [] : readingsAt(run.phrases[id], run.steps[index]).flatMap(([, ids]) => ids));
  scene.phrases = reachable(scene.roots.filter((id) => !run.phrases[id].hidden), children);
  return scene;
}

/** For each tree node and GSS node, the first and the last step at which it is drawn. */
function lifetimes(run, folded) {
  const lives = { phrases: new Map(), vertices: new Map() };
  run.steps.forEach((_, index) => {
    const scene = sceneAt(run, index, folded);
    for (const [kind, life] of Object.entries(lives)) {
      for (const id of scene[kind] ?? []) life.set(id, [life.get(id)?.[0] ?? index, index]);
    }
  });
  return lives;
}

/** Put boxes one above another in the first rows, from `row` on, where they never overlap others. */
function settle(rows, places, row) {
  const clashes = (place, nth) => rows[row + nth]?.some((other) =>
    Math.abs(other.x - place.x) < (other.width + place.width) / 2 + 6 &&
    other.life[0] <= place.life[1] && place.life[0] <= other.life[1]);
  while (places.some(clashes)) row += 1;
  places.forEach((place, nth) => (rows[row + nth] ??= []).push(Object.assign(place, { row: row + nth })));
}

/** The index of the step that made a record, or null if it is older than the steps shown. */
function stepOfRecord(run, record) {
  let [low, high] = [0, run.steps.length - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    [low, high] = run.steps[middle].records > record ? [low, middle] : [middle + 1, high];
  }
  return low || null;
}

/** What pointing goes by: a node's tokens, its rule, and the number of the step that made it. */
function phraseData(run, id, index = run.phrases[id].made, rule = run.phrases[id].readings?.[0]?.[2]) {
  const [start, end] = run.phrases[id].span;
  const data = { "data-start": start, "data-end": end, "data-rule": rule, "data-step": index ? run.skipped + index : undefined };
  return Object.fromEntries(Object.entries(data).filter(([, value]) => value !== undefined));
}

/** A labelled box centred on a point. */
function sceneNode({ x, y, width, halfHeight = 12 }, key, look, data, ...label) {
  const outline = (by) =>
    svg("rect", { x: -width / 2 - by, y: -halfHeight - by, width: width + 2 * by, height: 2 * (halfHeight + by), rx: 5 });
  const attributes = { class: `node ${classes(look)}`, "data-node": key, ...data, transform: `translate(${x} ${y})` };
  return svg("g", attributes, (look.top || look.packed) && outline(3), outline(0), svg("text", {}, ...label));
}

const sceneCanvas = (width, height, ...children) => svg("svg", { class: "graph", viewBox: `0 0 ${width} ${height}` }, ...children);
