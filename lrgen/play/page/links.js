// Between a view and the texts: a node marks its words and its rule, and the cursor marks its node.

let links = null;

function unlink() {
  pointAt(null);
  links = null;
}

/** In a picture a node has the indexes of its tokens, and `tokens` their offsets. A row has offsets. */
function link({ tokens, grammar }, query, base) {
  const [inInput, inGrammar] = [unitsOf(query.input, base), unitsOf(query.grammar)];
  const offsets = (start, end) => (tokens ? [tokens[start]?.[0], start < end ? tokens[end - 1]?.[1] : tokens[start]?.[0]] : [start, end]);
  links = {
    words: ({ dataset }) => offsets(Number(dataset.start), Number(dataset.end)).map(inInput),
    rule: ({ dataset }) => grammar.rules[dataset.rule]?.map(inGrammar) ?? null,
  };
  if (document.activeElement === editors.input.area) followCursor();
}

function markNode(node) {
  byId("view").querySelector(".pointed")?.classList.remove("pointed");
  node?.classList.add("pointed");
}

function pointAt(node) {
  if (!links) return;
  markNode(node);
  editors.input.point(node && links.words(node), true);
  editors.grammar.point(node && links.rule(node), true);
}

/** Mark the smallest node that holds the selection, and bring it into view. */
function followCursor() {
  if (!links) return;
  const { selectionStart: from, selectionEnd: to } = editors.input.area;
  let [best, least] = [null, Infinity];
  for (const node of byId("view").querySelectorAll("[data-start]:not(.folded-away)")) {
    const [start, end] = links.words(node);
    if (start < end && start <= from && to <= end && end - start <= least) [best, least] = [node, end - start];
  }
  markNode(best);
  if (best instanceof SVGElement) return viewer.follow(best);
  const [row, frame] = [best, byId("sheet")].map((each) => each?.getBoundingClientRect());
  if (row && (row.top < frame.top + 30 || row.bottom > frame.bottom)) byId("sheet").scrollTop += row.top - frame.top - frame.height / 2;
}

for (const type of ["pointerover", "click"]) {
  byId("view").addEventListener(type, (event) => pointAt(event.target.closest("[data-start]")));
}
byId("view").addEventListener("pointerleave", (event) => event.pointerType === "mouse" && pointAt(null));
byId("sheet").addEventListener("click", (event) => {
  const row = links && event.target.closest("[data-start]");
  if (row && event.pointerType === "mouse" && getSelection().isCollapsed) editors.input.select(...links.words(row));
});
