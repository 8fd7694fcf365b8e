// The trees so far, or GLR's forest. A node stands over the middle of its words.

const WORDS_HEIGHT = 28;
const DOT = 22;
// The least scales: while the parser works, and for its result.
const [READABLE, OVERVIEW] = [0.6, 0.3];
// With more alternatives than this, their lines are faint until they are pointed at, and a picked
// tree is at first shown alone.
const DENSE = 12;
const BOWS = [0, -25, 25, -50, 50, -80, 80, -120, 120];
const MOST_AVOIDED = 40;
// In a drawing this wide, a long node is drawn near its last word, where the parser is.
const [WIDE, REACH] = [2400, 200];

function columnOf(run, position) {
  let [low, high] = [0, run.words.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    [low, high] = run.words[middle][0] <= position ? [middle, high] : [low, middle - 1];
  }
  return low;
}

/** Each word has a column, and before it as many as there are empty nodes there at once. */
function placeColumns(run, lives, widthFor) {
  const columns = run.words.map(([, text]) => ({ width: widthOf(text ?? "…") + 18, empties: [] }));
  const lanes = new Map();
  for (const [id, life] of lives) {
    const phrase = run.phrases[id];
    const [start, end] = phrase.span;
    const column = columns[columnOf(run, start)];
    if (end - start === 1) column.width = Math.max(column.width, widthFor(phrase) + 8);
    if (end > start) continue;
    let lane = column.empties.find((other) => other.until < life[0]);
    if (!lane) column.empties.push((lane = { width: 0 }));
    lanes.set(id, Object.assign(lane, { until: life[1], width: Math.max(lane.width, widthFor(phrase) + 8) }));
  }
  let width = 16;
  for (const column of columns.flatMap((column) => [...column.empties, column])) {
    column.x = width + column.width / 2;
    width += column.width;
  }
  return { columns, lanes, width: width + 16 };
}

function placePhrases(run, lives, folded) {
  const widthFor = (phrase) => widthOf(phrase.symbol) + 14;
  const { columns, lanes, width } = placeColumns(run, lives, widthFor);
  const [rows, places, opened] = [[], new Map(), new Set()];
  const todo = [...lives.keys()].reverse();
  while (todo.length) {
    const id = todo.at(-1);
    const phrase = run.phrases[id];
    const readings = folded.has(`p${id}`) ? [] : (phrase.readings ?? []);
    const children = readings.flatMap(([, ids]) => ids).filter((child) => lives.has(child));
    if (!opened.has(id)) {
      opened.add(id);
      todo.push(...children.filter((child) => !opened.has(child)));
    } else if (!places.has(todo.pop())) {
      const [left, right] = [phrase.span[0], phrase.span[1] - 1].map((at) => columns[columnOf(run, at)].x);
      const ends = run.tidy && children.length > 0 && [children[0], children.at(-1)].map((child) => places.get(child).x);
      const x = ends ? (ends[0] + ends[1]) / 2 : lanes.get(id)?.x ?? Math.max((left + right) / 2, right - (width > WIDE ? REACH : width));
      const above = greatest(children.map((child) => (places.get(child)?.row ?? -1) + 1));
      const place = { x, left, right, width: widthFor(phrase), life: lives.get(id) };
      const dots = readings.length > 1 && { ...place, width: DOT * (readings.length + 2 * ("moreFrom" in phrase)) };
      if (dots) place.x = dots.x = Math.max(dots.width / 2, Math.min(width - dots.width / 2, x));
      places.set(id, place);
      settle(rows, dots ? [dots, place] : [place], Math.max(above, phrase.readings && !readings.length ? 1 : 0));
    }
  }
  const height = 38 * Math.max(1, rows.length) + 8;
  for (const place of rows.flat()) place.y = height - 25 - 38 * place.row;
  return { columns, places, rows, width, height };
}

/** A line down to a child, bowed if it would otherwise pass behind another node. */
function bough(x, y, parent, child, layout) {
  const [endX, endY] = [child.x, child.y - 12];
  const between = layout.rows.slice(child.row + 1, parent.row - (y > parent.y + 12)).flat()
    .filter(({ life }) => life[0] <= parent.life[1] && parent.life[0] <= life[1]);
  const hits = (bow) => between.filter((other) => [-12, 0, 12].some((edge) => {
    const along = (other.y + edge - y) / (endY - y);
    const passesAt = x + (endX - x) * along + 2 * bow * along * (1 - along);
    return Math.abs(passesAt - other.x) < other.width / 2 + 4;
  })).length;
  const bow = between.length > MOST_AVOIDED ? 0 : BOWS.reduce((best, next) => (hits(next) < hits(best) ? next : best));
  return `M${x} ${y}Q${(x + endX) / 2 + bow} ${(y + endY) / 2} ${endX} ${endY}`;
}

const spanKey = ({ symbol, span }) => `${span} ${symbol}`;
const readingKey = (phrases, id, [, children, rule]) => [spanKey(phrases[id]), rule, ...children.map((child) => phrases[child].span)].join(" ");

/** What a tree has, by keys that also hold in the forest. */
const keysOf = (phrases) => new Set(phrases.flatMap((phrase, id) =>
  [spanKey(phrase), ...(phrase.readings ?? []).map((reading) => readingKey(phrases, id, reading))]));

/** The lines from a node to its children. Each of several derivations has a numbered dot. */
function branches(run, id, readings, layout, lookOf) {
  const [phrase, place] = [run.phrases[id], layout.places.get(id)];
  if (isLiteral(phrase)) return [];
  if (!readings.length) {
    const base = phrase.readings ? `L${place.left} ${layout.height}H${place.right}Z` : `V${layout.height}`;
    const look = classes({ "to-word": true, folded: phrase.readings, unpicked: lookOf().unpicked });
    return [[svg("path", { class: look, d: `M${place.x} ${place.y + 12}${base}` })]];
  }
  return readings.map((reading, nth) => {
    const [born, children, rule] = reading;
    const packed = readings.length > 1;
    const x = place.x + (packed ? DOT * (nth - (phrase.readings.length - 1) / 2) : 0);
    const y = place.y + (packed ? 36 : 12);
    const lines = children.map((child) => bough(x, y, place, layout.places.get(child), layout));
    const look = lookOf(reading);
    const path = svg("path", {
      class: classes({ ...look, other: nth > 0 && !look.picked }), "data-of": `p${id}.${nth}`,
      d: `M${place.x} ${place.y + 12}L${x} ${y}${lines.join("")}`,
    });
    const empty = phrase.span[0] === phrase.span[1] && !children.length;
    const dot = packed && svg("g", {
      class: classes({ reading: true, unpicked: look.unpicked }), "data-lines": `p${id}.${nth}`,
      ...phraseData(run, id, stepOfRecord(run, born), rule),
    }, svg("circle", { cx: x, cy: y, r: 9 }), svg("text", { x, y }, nth + 1));
    return [path, dot, empty && svg("text", { x, y: y + (packed ? 16 : 7), class: "empty" }, "ε")];
  });
}

/** The drawing and the row of words under it. `picked` has the keys of a tree to bring out. */
function drawPhrases(run, layout, index, ids, { folded, sentBack = [], handle = [], picked }) {
  const step = run.steps[index];
  const [lines, nodes] = [[], []];
  for (const id of ids) {
    const [phrase, place, fresh] = [run.phrases[id], layout.places.get(id), id === step.made];
    const [readings, open] = [readingsAt(phrase, step), !folded.has(`p${id}`)];
    const lookOf = (reading) => {
      const has = picked?.has(reading ? readingKey(run.phrases, id, reading) : spanKey(phrase));
      return { fresh: fresh && reading?.[0] >= (run.steps[index - 1]?.records ?? 0), picked: has, unpicked: picked && !has };
    };
    for (const [line, ...marks] of branches(run, id, open ? readings : [], layout, lookOf)) {
      lines.push(line);
      nodes.push(...marks);
    }
    const look = { ...lookOf(), fresh, category: !phrase.readings, packed: readings.length > 1, sent: sentBack.includes(id) };
    look.handle = handle.includes(id);
    const rule = readings.find((reading) => lookOf(reading).picked)?.[2];
    const node = sceneNode(place, `p${id}`, look, phraseData(run, id, undefined, rule), phrase.symbol);
    if (readings.some(([, children]) => children.length)) node.setAttribute("aria-expanded", open);
    nodes.push(node);
    if (open && phrase.moreFrom < step.records) {
      nodes.push(svg("text", { class: "mark", x: place.x + DOT * (readings.length + 1) / 2, y: place.y + 36 }, "…"));
    }
  }
  const literals = new Set([...ids].map((id) => run.phrases[id]).filter(isLiteral).map(({ span }) => span[0]));
  const words = run.words.map(([position, text], column) =>
    svg("text", { class: classes({ word: true, unread: position >= step.position, repeated: literals.has(position) }), "data-position": position, x: layout.columns[column].x, y: 13 }, text ?? "…"));
  const drawing = sceneCanvas(layout.width, layout.height, lines, nodes);
  drawing.classList.toggle("dense", drawing.querySelectorAll(".other").length > DENSE);
  drawing.onpointerover = ({ target }) => {
    const { node, lines: own } = target.closest("[data-node], [data-lines]")?.dataset ?? {};
    for (const { classList, dataset: { of } } of lines) classList.toggle("pointed-at", !!of && (of === own || of.startsWith(`${node}.`)));
  };
  return [drawing, sceneCanvas(layout.width, WORDS_HEIGHT, words)];
}

/** A picked tree as a run of one step. A node that the forest shows keeps the step that made it. */
function runOfTree(run, phrases) {
  const made = new Map(run.phrases.map((phrase) => [spanKey(phrase), phrase.made]));
  return {
    phrases: phrases.map((phrase) => ({ ...phrase, made: made.get(spanKey(phrase)) })),
    words: run.forest.words.map((text, position) => [position, text]),
    steps: [{ records: 0, position: Infinity }],
    skipped: run.skipped,
    tidy: true, // each node stands over the middle of its children
  };
}

function trees(run, view, lives) {
  run.steps.forEach(({ made }, index) => index && made !== undefined && (run.phrases[made].made ??= index));
  const host = view.appendChild(html("div"));
  const viewer = sceneViewer(host, { align: "end", frame: view, onFold: () => draw() });
  const last = run.steps.length - 1;
  const picker = run.forest && treePicker(run.forest, run.skipped + last === run.total, () => draw());
  view.classList.add("forest");
  view.removeAttribute("tabindex");
  if (picker) {
    view.append(picker.bar);
    picker.alone.checked = run.phrases.flatMap(({ readings = [] }) => readings.slice(1)).length > DENSE;
  }
  let [index, scene, layout, foldedFor] = [0, null, placePhrases(run, lives, new Set()), ""];
  let [shown, otherFolds] = [run, []];

  /** The forest and a tree that is shown alone number their nodes differently. */
  function switchTo(next) {
    if (next === shown) return;
    if (shown === run) otherFolds = [...viewer.folded];
    viewer.folded.clear();
    if (next === run) otherFolds.forEach((key) => viewer.folded.add(key));
    shown = next;
  }

  const visible = (of, roots, at) => reachable(roots, (id) =>
    (viewer.folded.has(`p${id}`) ? [] : readingsAt(of.phrases[id], of.steps[at]).flatMap(([, ids]) => ids)));

  function drawAlone(tree) {
    switchTo(tree);
    const own = runOfTree(run, tree);
    const ids = [...visible(own, [0], 0)].sort((a, b) => a - b);
    const places = placePhrases(own, new Map(ids.map((id) => [id, [0, 0]])), viewer.folded);
    viewer.show(...drawPhrases(own, places, 0, ids, { folded: viewer.folded }));
    viewer.follow(host.querySelector(".node"));
  }

  /** Whether the drawn forest has all of a tree. One that goes round a cycle must be unrolled. */
  function holds(tree, picked) {
    const drawn = keysOf(run.phrases);
    const reached = new Set([...scene.phrases].map((id) => spanKey(run.phrases[id])));
    return [...picked].every((key) => drawn.has(key)) && tree.every((phrase) => reached.has(spanKey(phrase))) &&
      (run.forest.count !== null || new Set(tree.map(spanKey)).size === tree.length);
  }

  function draw() {
    const tree = index === last && picker?.picked();
    viewer.least = index === last && (tree || run.steps[index].action === "accept") ? OVERVIEW : READABLE;
    const picked = tree ? keysOf(tree) : null;
    if (picker) {
      picker.bar.classList.toggle("early", index < last);
      picker.alone.disabled = !tree || !holds(tree, picked);
      picker.alone.indeterminate = tree && picker.alone.disabled;
    }
    if (tree && (picker.alone.checked || picker.alone.disabled)) return drawAlone(tree);
    switchTo(run);
    const { folded } = viewer;
    if (foldedFor !== String([...folded])) {
      foldedFor = String([...folded]);
      layout = placePhrases(run, lifetimes(run, folded).phrases, folded);
    }
    const ids = folded.size ? sceneAt(run, index, folded).phrases : scene.phrases;
    const [drawing, words] = drawPhrases(run, layout, index, ids, { folded, sentBack: scene.sentBack, handle: scene.handle, picked });
    viewer.show(drawing, words);
    const action = drawing.querySelector(".node.fresh, .node.sent") ?? (run.steps[index].action === "accept" && drawing.querySelector(".node"));
    if (!action) viewer.port.scrollTop = viewer.port.scrollHeight;
    viewer.follow(action || words.children[columnOf(run, run.steps[index].position)], drawing.querySelector("path.fresh"));
  }

  return (...now) => {
    [index, scene] = now;
    draw();
  };
}
