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

function sceneAt(run, index) {
  const scene = (run.vertices ? graphScene : plainScene)(run, index);
  const children = (id) => readingsAt(run.phrases[id], run.steps[index]).flatMap(([, ids]) => ids);
  scene.phrases = reachable(scene.roots.filter((id) => !run.phrases[id].hidden), children);
  return scene;
}

/** For each tree node and GSS node, the first and the last step at which it is drawn. */
function lifetimes(run) {
  const lives = { phrases: new Map(), vertices: new Map() };
  run.steps.forEach((_, index) => {
    const scene = sceneAt(run, index);
    for (const [kind, life] of Object.entries(lives)) {
      for (const id of scene[kind] ?? []) life.set(id, [life.get(id)?.[0] ?? index, index]);
    }
  });
  return lives;
}

/** Put a box in the first row, from `row` on, where it never overlaps another. */
function settle(rows, place, row) {
  const clashes = (other) =>
    Math.abs(other.x - place.x) < (other.width + place.width) / 2 + 6 &&
    other.life[0] <= place.life[1] && place.life[0] <= other.life[1];
  while (rows[row]?.some(clashes)) row += 1;
  (rows[row] ??= []).push(place);
  place.row = row;
  return place;
}
