// Where the nodes and edges of the GSS go, for all the steps of a run at once.
//
// The layers are those of Sugiyama, Tagawa and Toda, "Methods for visual understanding of
// hierarchical system structures": a node's column is its longest path to the bottom of the stack,
// and an edge has a track of its own through the columns that it skips. Each node and edge reserves
// its tracks for the steps at which it exists, so nothing has to make way later. A node changes its
// row only to move aside when popped, or to join the main row when one stack is left.

const GSS = { track: 10, row: 4, port: 7, leastPort: 5, halfHeight: 12, gap: 28, margin: 10, crossingCost: 10, rowsTried: 5 };

/** Things by column and by step. Each has the steps `from` and `to`. */
function timetable() {
  const lists = new Map();
  const listsFor = (column, { from, to }) => Array.from({ length: (to >> 6) - (from >> 6) + 1 }, (_, nth) => {
    const key = `${column} ${(from >> 6) + nth}`;
    return lists.get(key) ?? lists.set(key, []).get(key);
  });
  return {
    add: (column, thing) => listsFor(column, thing).forEach((list) => list.push(thing)),
    during: (column, time) => listsFor(column, time).flat().filter(({ from, to }) => from <= time.to && time.from <= to),
  };
}

/** The nodes by id, with their columns. An edge that closes a cycle points to the right. */
function gssGraph(run, ids) {
  const nodes = new Map(ids.map((id) => [id, { id, edges: [], above: [], column: 0, stays: [], degree: 0 }]));
  const edges = ids.flatMap((id) => run.vertices[id].edges.filter(([lower]) => nodes.has(lower))
    .map(([lower, phrase, born]) => ({ source: nodes.get(id), target: nodes.get(lower), phrase, born: born - run.skipped })));
  edges.sort((a, b) => a.born - b.born).forEach((edge, number) => {
    const { source, target } = edge;
    const { level } = run.vertices[source.id];
    const below = (node) => (run.vertices[node.id].level < level ? [] : node.edges.filter((e) => !e.back).map((e) => e.target));
    const back = reachable([target], below).has(source);
    Object.assign(edge, { number, back, left: back ? source : target, right: back ? target : source });
    source.edges.push(edge);
    if (source === target) source.loops = true;
    else if (!back) target.above.push(source);
  });
  const waiting = new Map([...nodes.values()].map((node) => [node, node.edges.filter((edge) => !edge.back).length]));
  const ready = [...nodes.values()].filter((node) => !waiting.get(node));
  for (const node of ready) {
    for (const upper of node.above) {
      upper.column = Math.max(upper.column, node.column + 1);
      if (!waiting.set(upper, waiting.get(upper) - 1).get(upper)) ready.push(upper);
    }
  }
  return nodes;
}

/** A node grows with the number of edges on one of its sides. */
const halfHeightFor = (degree) => Math.max(GSS.halfHeight, (GSS.port * degree) / 2 + 2);

function degreesOf(edges) {
  const [degrees, left, right] = [new Map(), new Map(), new Map()];
  for (const edge of edges) {
    for (const [node, counts] of [[edge.left, left], [edge.right, right]]) {
      counts.set(node, (counts.get(node) ?? 0) + 1);
      degrees.set(node, Math.max(degrees.get(node) ?? 0, counts.get(node)));
    }
  }
  return degrees;
}

const edgesBy = (node, index) => node.edges.filter((edge) => edge.born <= index);
const stayAt = (node, index) => node.stays.find(({ from, to }) => from <= index && index <= to);

/** A stay is a range of steps for which a node keeps its row. `main` is the row of a lone stack. */
function gssStays(run, nodes) {
  const stays = [];
  run.steps.forEach((_, index) => {
    const scene = graphScene(run, index);
    const edges = [...scene.live].flatMap((id) => edgesBy(nodes.get(id), index));
    const lone = edges.length === scene.live.size - 1 && !edges.some((edge) => edge.back) &&
      ["source", "target"].every((end) => new Set(edges.map((edge) => edge[end])).size === edges.length);
    const drawn = [...scene.vertices].flatMap((id) => edgesBy(nodes.get(id), index));
    for (const [node, degree] of degreesOf(drawn)) node.degree = Math.max(node.degree, degree);
    for (const id of scene.vertices) {
      const [node, gone] = [nodes.get(id), !scene.live.has(id)];
      const last = node.stays.at(-1);
      if (!gone && last?.to === index - 1 && !last.gone && (last.main || !lone)) last.to = index;
      else {
        node.stays.push({ node, from: index, to: index, gone, main: lone && !gone, before: last, lanes: new Map() });
        stays.push(node.stays.at(-1));
      }
      if (!gone) node.last = index;
    }
  });
  for (const node of nodes.values()) {
    // The tracks that it takes on each side of its own, when it has the most edges.
    node.reach = (node.degree > 3 ? Math.ceil(halfHeightFor(node.degree) / GSS.track) : 1) + (node.loops ? 1 : 0);
  }
  return stays;
}

/** The nearest values to `wanted` that are `usable`, in steps that first go the way of `by`. */
function nearest(wanted, by, usable, count = 1) {
  const found = [];
  for (let nth = 0; found.length < count; nth += 1) {
    const value = wanted + by * Math.ceil(nth / 2) * (nth % 2 ? 1 : -1);
    if (usable(value)) found.push(value);
  }
  return found;
}

/** Give each stay its `track`, and the `lanes` of its long edges. Stacks fork upwards. */
function assignTracks(stays) {
  const [taken, bends] = [timetable(), timetable()];
  const skipped = ({ left, right }) => Array.from({ length: Math.max(0, right.column - left.column - 1) }, (_, nth) => left.column + 1 + nth);
  const timeOf = (edge, stay) => ({ from: Math.max(stay.from, edge.born), to: stay.to });
  const targetTrack = (edge, stay) => stayAt(edge.target, timeOf(edge, stay).from).track;

  function freeIn(columns, time, reach = 0) {
    const blocked = new Set();
    for (const other of columns.flatMap((column) => taken.during(column, time))) {
      for (let by = -other.reach - reach; by <= other.reach + reach; by += 1) blocked.add(other.track + by);
    }
    return (track) => !blocked.has(track);
  }
  const freeFor = (stay) => freeIn([stay.node.column], stay, stay.node.reach);

  /** For each gap that an edge passes: the column on its left, and the tracks on both sides. */
  function pieces(edge, own, lane, other) {
    const tracks = [edge.back ? own : other, ...skipped(edge).map(() => lane), edge.back ? other : own];
    return tracks.slice(1).map((right, nth) => ({ column: edge.left.column + nth, left: tracks[nth], right }));
  }

  /** The cheapest lane, by its bends and its crossings. */
  function router(edge, stay) {
    const [time, other] = [timeOf(edge, stay), targetTrack(edge, stay)];
    const free = freeIn(skipped(edge), time);
    const others = pieces(edge).map(({ column }) => bends.during(column, time));
    return (own) => [own, other ?? own].flatMap((wanted) => nearest(wanted, -1, free, 2)).map((lane) => {
      const cost = pieces(edge, own, lane, other ?? own).reduce((sum, { left, right }, nth) =>
        sum + Math.abs(left - right) + (left !== right) +
        GSS.crossingCost * others[nth].filter((bend) => (bend.left - left) * (bend.right - right) < 0).length, 0);
      return { lane, cost };
    }).reduce((a, b) => (b.cost < a.cost ? b : a));
  }

  const edgesOf = (stay) => edgesBy(stay.node, stay.to).filter((edge) => edge.target !== stay.node);

  function reserve(stay, track) {
    stay.track = track;
    taken.add(stay.node.column, { from: stay.from, to: stay.to, track, reach: stay.node.reach });
  }

  function route(edge, stay, lane = router(edge, stay)(stay.track).lane) {
    const time = timeOf(edge, stay);
    stay.lanes.set(edge, lane);
    for (const column of skipped(edge)) taken.add(column, { ...time, track: lane, reach: 0 });
    for (const piece of pieces(edge, stay.track, lane, targetTrack(edge, stay) ?? lane)) bends.add(piece.column, { ...time, ...piece });
  }

  for (const stay of stays.filter(({ main }) => main)) {
    reserve(stay, 0);
    for (const edge of edgesBy(stay.node, stay.from)) route(edge, stay, 0);
  }
  // What lasts longest is placed first, and so runs straightest.
  const live = stays.filter(({ gone }) => !gone)
    .sort((a, b) => b.node.last - a.node.last || a.node.column - b.node.column || a.from - b.from);
  for (const stay of live) {
    if (!stay.main) {
      const edges = edgesOf(stay).slice(0, GSS.rowsTried);
      const routers = edges.map((edge) => router(edge, stay));
      const wanted = stay.before?.track ?? (edges[0] && targetTrack(edges[0], stay)) ?? 0;
      const cost = (track) => routers.reduce((sum, each) => sum + each(track).cost, Math.abs(track) / 8 + (track > 0));
      const rows = nearest(wanted, -GSS.row, freeFor(stay), stay.before ? 1 : GSS.rowsTried);
      reserve(stay, rows.map((track) => [track, cost(track)]).reduce((a, b) => (b[1] < a[1] ? b : a))[0]);
    }
    for (const edge of edgesOf(stay)) if (!stay.lanes.has(edge)) route(edge, stay);
  }
  // What a step pops stays where it was if it can, or else moves aside in one piece.
  const popped = new Map();
  for (const stay of stays.filter(({ gone }) => gone)) (popped.get(stay.from) ?? popped.set(stay.from, []).get(stay.from)).push(stay);
  for (const group of popped.values()) {
    const was = (stay) => stay.before?.track ?? 0;
    const frees = group.map((stay) => freeIn([stay.node.column, ...edgesOf(stay).slice(0, 1).flatMap(skipped)], stay, stay.node.reach));
    const [shift] = nearest(0, GSS.row, (by) => group.every((stay, nth) => frees[nth](was(stay) + by)));
    for (const stay of group) reserve(stay, nearest(was(stay) + shift, GSS.row, freeFor(stay))[0]);
    for (const stay of group) for (const edge of edgesOf(stay)) route(edge, stay);
  }
}

/** The columns' edges. A gap is wide enough that its steepest edges stay apart. */
function gssColumns(nodes, stays) {
  const columns = [];
  for (const node of nodes.values()) {
    const column = (columns[node.column] ??= { width: 0, rise: 0 });
    column.width = Math.max(column.width, node.width);
  }
  for (const stay of stays) {
    for (const [edge, lane] of stay.lanes) {
      const other = stayAt(edge.target, stay.to).track;
      const [left, right] = edge.back ? [stay.track, other] : [other, stay.track];
      const via = edge.right.column - edge.left.column > 1 ? lane : right;
      for (const [at, rise] of [[edge.left.column, left - via], [edge.right.column - 1, right - via]]) {
        columns[at].rise = Math.max(columns[at].rise, Math.abs(rise) * GSS.track);
      }
    }
  }
  let x = GSS.margin;
  for (const column of columns) {
    Object.assign(column, { left: x, right: x + column.width });
    x = column.right + Math.max(GSS.gap, 16 + column.rise / 2);
  }
  return columns;
}

function layOutGss(run, ids, widthFor) {
  const nodes = gssGraph(run, ids);
  const stays = gssStays(run, nodes);
  for (const node of nodes.values()) node.width = widthFor(node.id);
  assignTracks(stays);
  const columns = gssColumns(nodes, stays);
  for (const node of nodes.values()) node.x = columns[node.column].left + columns[node.column].width / 2;
  const tracks = stays.flatMap(({ track, node, lanes }) => [track - node.reach, track + node.reach, ...lanes.values()]);
  const [above, below] = [greatest(tracks.map((track) => -track)), greatest(tracks)];
  const yOf = (track) => GSS.margin + (above + track) * GSS.track;
  return { nodes, columns, yOf, width: columns.at(-1).right + GSS.margin, height: yOf(below) + GSS.margin };
}
