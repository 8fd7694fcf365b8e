// The numbered rules, the table and the items, each as it stands at one moment.

const NEAR = { rows: 12, letters: 22, pixelsPerLetter: 7.8 };

const topOf = (now) => now.path.at(-1);
const isTerminal = (table, symbol) => symbol < table.terminals;
const aside = (text) => text && html("small", "", text);

/** A state's cells, by symbol. */
function rowOf(table, state) {
  const entry = table.states[state];
  entry.row ??= new Map(Object.entries(entry.cells).flatMap(([text, symbols]) => symbols.map((s) => [s, text])));
  return entry.row;
}

function rulesPane(table, view) {
  const lines = new Map(Object.entries(table.rules).map(([rule, text]) =>
    [Number(rule), about(html("li", "", html("span", "state", rule), html("span", "", text)), { rule })]));
  view.replaceChildren(html("div", "",
    html("ol", "rules", [...lines.values()]), aside(more(table.size.rules - lines.size, "rule"))));
  return (now) => {
    view.querySelector(".handle")?.classList.remove("handle");
    lines.get(now.rule)?.classList.add("handle");
    reveal(view, lines.get(now.rule));
  };
}

/** The wanted symbols, then as many of the others as fit in some letters. */
function fitting(table, wanted, others, letters, least = 1) {
  const kept = new Set();
  for (const symbol of new Set([...wanted, ...others])) {
    const width = Math.max(least, table.names[symbol].length + 1);
    if (width > letters && !wanted.includes(symbol)) continue;
    kept.add(symbol);
    letters -= width;
  }
  return kept;
}

/** Of a large table: the states at the top of the stack and near the cell, and the columns that they fill. */
function partNear(table, now, letters) {
  const [source, symbol, target] = now.move ?? [];
  const distance = (state) => Math.abs(state - topOf(now));
  const neighbours = Object.keys(table.states).map(Number).sort((a, b) => distance(a) - distance(b));
  const nearest = new Set([topOf(now), source, target, ...now.path.slice(-NEAR.rows / 2).reverse(), ...neighbours]);
  const states = [...nearest].filter(Number.isInteger).slice(0, NEAR.rows);
  const inUse = states.flatMap((state) => [...rowOf(table, state).keys()]);
  const [actions, gotos] = [true, false].map((side) => {
    const own = (s) => s !== undefined && isTerminal(table, s) === side;
    return fitting(table, [...now.on, symbol].filter(own), inUse.filter(own), letters * (side ? 0.62 : 0.38), 7);
  });
  return [states.sort((a, b) => a - b), table.columns.filter((s) => actions.has(s) || gotos.has(s))];
}

function gridOf(table, states, columns) {
  const actions = columns.filter((symbol) => isTerminal(table, symbol)).length;
  const heading = (text, colSpan) =>
    colSpan > 0 && Object.assign(html("th", "first", html("span", "", text)), { colSpan, scope: "colgroup" });
  const edge = (nth) => (nth === 0 || nth === actions ? "first" : "");
  const cell = (state) => (symbol, nth) => {
    const texts = rowOf(table, state).get(symbol)?.split(", ") ?? [];
    const conflict = texts.filter((text) => !text.startsWith("[")).length > 1;
    const parts = texts.flatMap((text, index) => [index > 0 && " ", html("span", "", text)]);
    return about(html("td", `${edge(nth)} ${classes({ conflict })}`, parts), { symbol });
  };
  const head = (text, scope, look = "") => Object.assign(html("th", look, String(text)), { scope });
  return filled(html("table", "cells-grid"), { style: `--rows: ${states.length + 2}` }, [
    html("thead", "",
      html("tr", "", html("td", ""), heading("ACTION", actions), heading("GOTO", columns.length - actions)),
      html("tr", "", head("state", "col"),
        columns.map((symbol, nth) => about(head(table.names[symbol], "col", edge(nth)), { symbol })))),
    html("tbody", "", states.map((state) =>
      about(html("tr", "", about(head(state, "row"), { state }), columns.map(cell(state))), { row: state })))]);
}

function tablePane(table, view, caption) {
  const whole = table.whole && gridOf(table, Object.keys(table.states), table.columns);
  const part = table.whole ? "" : "; the part near the cell";
  caption.textContent = `${number(table.size.states)} states${part}`;
  if (whole) view.replaceChildren(whole);
  return (now) => {
    const grid = whole || gridOf(table, ...partNear(table, now, view.offsetWidth / NEAR.pixelsPerLetter - 6));
    if (!whole) view.replaceChildren(grid);
    for (const marked of grid.querySelectorAll(".current, .used, .goto, .taken")) {
      marked.classList.remove("current", "used", "goto", "taken");
    }
    const mark = (selector, look) => {
      const found = grid.querySelector(selector);
      found?.classList.add(look);
      return found;
    };
    const cell = (state, symbol, look) => {
      mark(`thead [data-symbol="${symbol}"]`, look);
      mark(`th[data-state="${state}"]`, look);
      return mark(`[data-row="${state}"] [data-symbol="${symbol}"]`, look);
    };
    const row = mark(`[data-row="${topOf(now)}"]`, "current");
    const goto = now.move && !isTerminal(table, now.move[1]) && cell(now.move[0], now.move[1], "goto");
    const used = now.on.map((symbol) => cell(topOf(now), symbol, "used"));
    for (const action of grid.querySelectorAll("td.used span")) {
      action.classList.toggle("taken", action.textContent === now.taken);
    }
    if (whole) fitGrid(view, grid);
    for (const element of [goto, used[0] ?? row.firstChild]) revealCell(view, grid, element);
  };
}

/** Smaller type, within reason, if the table then needs no scrolling. */
function fitGrid(view, grid) {
  const room = `${view.offsetWidth} ${view.offsetHeight}`;
  if (grid.dataset.room === room) return;
  grid.dataset.room = room;
  for (const size of [0.95, 0.9, 0.85, 0.8, 0.76, 0.72, 0.68]) {
    grid.style.fontSize = `${size}rem`;
    if (grid.offsetWidth <= view.offsetWidth && grid.offsetHeight <= view.offsetHeight) return;
  }
  grid.style.fontSize = "0.74rem";
}

/** The headings stay in place, so a cell must clear them. */
function revealCell(view, grid, cell) {
  if (!cell) return;
  const [frame, box] = [view, cell].map((element) => element.getBoundingClientRect());
  const [left, top] = [frame.left + grid.rows[1].cells[0].offsetWidth, frame.top + grid.tHead.offsetHeight];
  const shift = (low, high, from, to) => (high > to ? high - to : Math.min(0, low - from));
  const across = cell.matches("td") ? shift(box.left, box.right, left, frame.left + view.clientWidth) : 0;
  view.scrollBy(across, shift(box.top, box.bottom, top, frame.top + view.clientHeight));
}

/** The first few, and always the one that the parser is looking at. */
function lookaheadsOf(table, item, now) {
  if (item.lookaheads === undefined) return null;
  const [count, known] = table.lookaheads[item.lookaheads];
  const kept = fitting(table, known.filter((symbol) => now.on.includes(symbol)), known, table.whole ? Infinity : NEAR.letters);
  const shown = known.filter((symbol) => kept.has(symbol));
  const between = table.columns.some((s) => isTerminal(table, s) && table.names[s].includes("/")) ? " " : "/";
  return count > 0 && html("span", "lookaheads", ", ",
    shown.flatMap((symbol, nth) =>
      [nth > 0 && between, html("wbr"), html(item.before === undefined && now.on.includes(symbol) ? "b" : "span", "", table.names[symbol])]),
    count > shown.length && ` …\u00a0${count - shown.length}\u00a0more`);
}

/** Whether an item is behind an action of the cell that is consulted, or behind a pseudo-shift. */
function isCalling(table, item, now) {
  if (item.before === undefined) {
    return now.on.some((symbol) => rowOf(table, topOf(now)).get(symbol)?.split(", ").includes(item.action));
  }
  return now.on.includes(item.before) || (now.rule === undefined && now.move?.[1] === item.before);
}

function drawItems(table, view, caption, now, coming) {
  const state = table.states[topOf(now)];
  const candidates = (coming?.candidates ?? []).map((text, nth) => html("li", nth ? "" : "taken", text, !nth && "\u00a0✓"));
  const items = state.items.map((item) => {
    const call = isCalling(table, item, now) && item.action;
    const look = { kernel: item.kernel, calls: call, taken: call && (call === now.taken || call.startsWith("goto")) };
    return about(html("li", classes(look),
      html("span", "", html("span", "item", item.text), lookaheadsOf(table, item, now)),
      call && html("span", "call", call)), { rule: item.rule });
  });
  caption.textContent = `of state ${topOf(now)}`;
  view.replaceChildren(html("div", "lookup",
    candidates.length > 0 && html("ol", "candidates", candidates),
    aside(more(coming?.moreCandidates, "candidate")),
    html("ul", "items", items),
    aside(more(state.moreItems, "item")),
    aside(state.origin),
    now.on.flatMap((symbol) => state.removed?.[symbol] ?? []).map(aside)));
  view.scrollTop = 0;
  if (!candidates.length) reveal(view, view.querySelector(".taken") ?? view.querySelector(".calls"));
}
