// The trees so far, or GLR's forest. A node stands over the middle of its words.

const WORDS_HEIGHT = 28;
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

function placePhrases(run, lives) {
  const widthFor = (phrase) => widthOf(phrase.symbol) + 14;
  const { columns, lanes, width } = placeColumns(run, lives, widthFor);
  const [rows, places, opened] = [[], new Map(), new Set()];
  const todo = [...lives.keys()].reverse();
  while (todo.length) {
    const id = todo.at(-1);
    const phrase = run.phrases[id];
    const children = (phrase.readings ?? []).flatMap(([, ids]) => ids).filter((child) => lives.has(child));
    if (!opened.has(id)) {
      opened.add(id);
      todo.push(...children.filter((child) => !opened.has(child)));
    } else if (!places.has(todo.pop())) {
      const [left, right] = [phrase.span[0], phrase.span[1] - 1].map((at) => columns[columnOf(run, at)].x);
      const x = lanes.get(id)?.x ?? Math.max((left + right) / 2, right - (width > WIDE ? REACH : width));
      const above = greatest(children.map((child) => (places.get(child)?.row ?? -1) + 1));
      const row = above + (phrase.readings?.length > 1);
      places.set(id, settle(rows, { x, left, right, width: widthFor(phrase), life: lives.get(id) }, row));
    }
  }
  const height = 38 * Math.max(1, rows.length) + 8;
  for (const place of places.values()) place.y = height - 25 - 38 * place.row;
  return { columns, places, rows, width, height };
}

/** A line down to a child, bowed if it would otherwise pass behind another node. */
function bough(x, y, parent, child, layout) {
  const [endX, endY] = [child.x, child.y - 12];
  const between = layout.rows.slice(child.row + 1, parent.row).flat()
    .filter(({ life }) => life[0] <= parent.life[1] && parent.life[0] <= life[1]);
  const hits = (bow) => between.filter((other) => [-12, 0, 12].some((edge) => {
    const along = (other.y + edge - y) / (endY - y);
    const passesAt = x + (endX - x) * along + 2 * bow * along * (1 - along);
    return Math.abs(passesAt - other.x) < other.width / 2 + 4;
  })).length;
  const bow = between.length > MOST_AVOIDED ? 0 : BOWS.reduce((best, next) => (hits(next) < hits(best) ? next : best));
  return `M${x} ${y}Q${(x + endX) / 2 + bow} ${(y + endY) / 2} ${endX} ${endY}`;
}

/** The lines from a node to its children. Each of several derivations has a numbered dot. */
function branches(phrase, place, readings, layout, isFresh) {
  if (!readings.length) {
    const base = phrase.readings ? `L${place.left} ${layout.height}H${place.right}Z` : `V${layout.height}`;
    return [svg("path", { class: "to-word", d: `M${place.x} ${place.y + 12}${base}` })];
  }
  return readings.flatMap(([born, children], nth) => {
    const packed = readings.length > 1;
    const x = place.x + (packed ? 22 * (nth - (phrase.readings.length - 1) / 2) : 0);
    const y = place.y + (packed ? 32 : 12);
    const lines = children.map((id) => bough(x, y, place, layout.places.get(id), layout));
    const look = classes({ fresh: isFresh(born), other: nth > 0 });
    return [
      svg("path", { class: look, d: `M${place.x} ${place.y + 12}L${x} ${y}${lines.join("")}` }),
      phrase.span[0] === phrase.span[1] && !children.length && svg("text", { x, y: y + 6, class: "empty" }, "ε"),
      packed && svg("g", { class: "reading" }, svg("circle", { cx: x, cy: y, r: 9 }), svg("text", { x, y }, nth + 1)),
    ];
  });
}

function trees(run, view, lives) {
  const layout = placePhrases(run, lives);
  const { columns, places, width, height } = layout;
  return (index, scene) => {
    const step = run.steps[index];
    const [lines, nodes] = [[], []];
    for (const id of scene.phrases) {
      const [phrase, place, fresh] = [run.phrases[id], places.get(id), id === step.made];
      const readings = readingsAt(phrase, step);
      const isFresh = (born) => fresh && born >= (run.steps[index - 1]?.records ?? 0);
      lines.push(...branches(phrase, place, readings, layout, isFresh));
      const look = { fresh, category: !phrase.readings, packed: readings.length > 1, sent: scene.sentBack.includes(id) };
      nodes.push(box(place, `p${id}`, look, phrase.symbol));
      if (phrase.moreFrom < step.records) {
        nodes.push(svg("text", { class: "mark", x: place.x + 68, y: place.y + 32 }, "…"));
      }
    }
    const words = run.words.map(([position, text], column) =>
      svg("text", { class: position < step.position ? "word" : "word unread", x: columns[column].x, y: 13 }, text ?? "…"));
    const scale = scaleFor(view, width, height + WORDS_HEIGHT);
    const baseline = canvas(width, WORDS_HEIGHT, scale, words);
    baseline.classList.add("baseline");
    view.replaceChildren(html("div", "grove", canvas(width, height, scale, lines, nodes), baseline));
    const focus = view.querySelector(".node.fresh, .node.sent");
    if (focus) reveal(view, focus, WORDS_HEIGHT * scale);
    else {
      view.scrollTop = view.scrollHeight;
      reveal(view, words[columnOf(run, step.position)]);
    }
  };
}
