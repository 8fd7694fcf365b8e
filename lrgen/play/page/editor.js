// A text editor with line numbers, colours and marks. Typing, selection and undo are the browser's.

const SEVERITIES = ["error", "warning", "note"];
const LONGEST_COLOURED_LINE = 2000;

/** Colours that suit every grammar format: comments, quoted text, directives and punctuation. */
function grammarColours(comment = "#") {
  const opener = comment.replace(/[^\w]/g, "\\$&");
  const quoted = String.raw`"(?:\\.|[^"\\])*"|(?<![\w')])'(?:\\.|[^'\\])*'|(?<!\S)/(?![/*\s])(?:\\.|[^/\\])+/`;
  const pattern = new RegExp(
    String.raw`(?<quoted>${quoted})|(?<comment>(?<!\S)(?:${opener}|//).*|/\*.*?\*/)|(?<keyword>%[\w%-]+|->|→|::=|[:|;])`, "g");
  return (line) => [...line.matchAll(pattern)].map(({ index, 0: text, groups }) =>
    [index, index + text.length, Object.keys(groups).find((name) => groups[name])]);
}

function createEditor(host, { label, wraps = false, placeholder = "" }) {
  const area = element("textarea", { ariaLabel: label, spellcheck: false, wrap: wraps ? "soft" : "off", placeholder });
  for (const name of ["autocapitalize", "autocomplete", "autocorrect"]) area.setAttribute(name, "off");
  const copy = element("div", { className: "editor-lines", ariaHidden: true });
  const layers = element("div", { className: "editor-layers" }, copy, area);
  host.className = wraps ? "editor wraps" : "editor";
  host.append(layers);
  let [text, lines, starts] = ["", [], []];
  let [problems, pointed, colours] = [[], null, () => []];
  let marked = new Set();

  function lineAt(offset) {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      [low, high] = starts[middle] <= offset ? [middle, high] : [low, middle - 1];
    }
    return low;
  }

  function paint(row, line, ranges = [], problem = null) {
    if (line.length < LONGEST_COLOURED_LINE) ranges = [...colours(line), ...ranges];
    const inside = ranges.flatMap(([from, to]) => [from, to]).filter((at) => at > 0 && at < line.length);
    const cuts = [...new Set([0, ...inside, line.length])].sort((a, b) => a - b);
    row.replaceChildren(...cuts.slice(1).map((end, nth) => {
      const className = ranges.filter(([from, to]) => from < end && to >= end).map((range) => range[2]).join(" ");
      const piece = line.slice(cuts[nth], end);
      return className ? element("span", { className }, piece) : piece;
    }));
    for (const key of ["severity", "message"]) {
      if (problem) row.dataset[key] = problem[key];
      else delete row.dataset[key];
    }
    return row;
  }

  /** Only the lines that have or had a mark are painted again. */
  function mark() {
    const now = new Map([...marked].map((number) => [number, { ranges: [] }]));
    marked = new Set();
    const add = (number, start, end, className) => {
      marked.add(number);
      const entry = now.get(number) ?? now.set(number, { ranges: [] }).get(number);
      entry.ranges.push([start - starts[number], end - starts[number], className]);
      return entry;
    };
    for (const problem of problems) add(lineAt(problem.start), problem.start, problem.end, "faulty").problem ??= problem;
    if (pointed) {
      for (let number = lineAt(pointed[0]), last = lineAt(pointed[1]); number <= last; number++) add(number, ...pointed, "pointed");
    }
    for (const [number, { ranges, problem }] of now) paint(copy.children[number], lines[number], ranges, problem);
  }

  /** Replace the lines that changed. The marks belong to the old text, so they go. */
  function refresh() {
    [problems, pointed] = [[], null];
    mark();
    const fresh = (text = area.value).split("\n");
    const [head, tail] = commonEnds(lines, fresh);
    const rows = [...copy.children];
    rows.slice(head, lines.length - tail).forEach((row) => row.remove());
    const added = new DocumentFragment();
    for (const line of fresh.slice(head, fresh.length - tail)) added.append(paint(element("div"), line));
    copy.insertBefore(added, rows[lines.length - tail] ?? null);
    let at = 0;
    [lines, starts] = [fresh, fresh.map((line) => (at += line.length + 1) - line.length - 1)];
    layers.style.setProperty("--digits", Math.max(2, String(lines.length).length));
  }

  /** Scroll the editor, and not the page. */
  function reveal(offset) {
    const [row, frame] = [copy.children[lineAt(offset)], host].map((each) => each.getBoundingClientRect());
    if (row.bottom < frame.top + 10 || row.top > frame.bottom - 20) host.scrollTop += row.top - frame.top - frame.height / 3;
  }

  /** Put text in place of the selection, as one step that can be undone. */
  function type(inserted) {
    area.focus({ preventScroll: true });
    if (document.activeElement === area && document.execCommand(inserted ? "insertText" : "delete", false, inserted)) return;
    area.setRangeText(inserted, area.selectionStart, area.selectionEnd, "end");
    area.dispatchEvent(new Event("input"));
  }

  area.addEventListener("input", refresh);
  area.addEventListener("scroll", () => { // it has run ahead of the copy, which sets its size
    host.scrollBy(area.scrollLeft, area.scrollTop);
    area.scrollTo(0, 0);
  });
  area.addEventListener("keydown", (event) => {
    if (event.key !== "Enter" || event.isComposing || event.shiftKey || event.ctrlKey || event.metaKey) return;
    const indent = text.slice(starts[lineAt(area.selectionStart)], area.selectionStart).match(/^[ \t]*/)[0];
    if (!indent) return;
    event.preventDefault();
    type(`\n${indent}`);
    reveal(area.selectionStart);
  });
  refresh();

  return {
    area, lineAt,
    get text() { return text; },
    /** The line that the cursor is in, and its offset. */
    get line() { const number = lineAt(area.selectionStart); return [lines[number], starts[number]]; },
    /** Another document: the history starts again. */
    open(other) {
      area.value = other;
      area.setSelectionRange(0, 0);
      host.scrollTo(0, 0);
      refresh();
    },
    /** An edit of this document, which undo takes back. */
    change(other) {
      if (other === text) return;
      const [old, fresh] = [[...text], [...other]];
      const [head, tail] = commonEnds(old, fresh);
      const start = old.slice(0, head).join("").length;
      area.setSelectionRange(start, old.slice(0, old.length - tail).join("").length);
      type(fresh.slice(head, fresh.length - tail).join(""));
      reveal(start);
    },
    select(start, end) {
      area.focus({ preventScroll: true });
      area.setSelectionRange(start, end);
      reveal(start);
    },
    setColours(given) {
      colours = given;
      marked = new Set(lines.keys());
      mark();
    },
    setProblems(given) {
      const rank = (problem) => SEVERITIES.indexOf(problem.severity);
      problems = given.filter((problem) => "start" in problem).sort((a, b) => rank(a) - rank(b));
      area.ariaInvalid = problems[0]?.severity === "error";
      mark();
    },
    point(range, scrolls = false) {
      pointed = range;
      mark();
      if (range && scrolls) reveal(range[0]);
    },
  };
}

/** How many items two lists share at their starts, and how many more at their ends. */
function commonEnds(old, fresh) {
  const most = Math.min(old.length, fresh.length);
  let [head, tail] = [0, 0];
  while (head < most && old[head] === fresh[head]) head++;
  while (head + tail < most && old.at(-1 - tail) === fresh.at(-1 - tail)) tail++;
  return [head, tail];
}
