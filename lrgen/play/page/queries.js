// Asking the server whenever something changes. Only the answer to the newest query is shown.

const BUSY_AFTER = 300; // milliseconds
const SLOW_VIEWS = ["conflicts", "automaton", "items", "steps"];
let [serial, lastQuery, lastLine, checkedGrammar] = [0, null, null, null];

/** The query, and the offset of its input in the editor. */
function currentQuery() {
  const { lines, syntax, ...options } = Object.fromEntries(OPTIONS.map((id) => [id, option(id)]));
  const [input, base] = lines ? editors.input.line : [editors.input.text, 0];
  const field = byId("number");
  const number = field.value && field.validity.valid ? field.valueAsNumber - Number(field.min) + 1 : 0;
  const texts = { example: session.example, grammar: editors.grammar.text, given_syntax: syntax, input };
  return [{ ...options, ...texts, view: session.view, number, versus: option("versus"), forest: option("forest") }, base];
}

/** Run some requests under the busy sign. `work` is told how to learn that it is out of date. */
async function working(work) {
  const mine = ++serial;
  const timer = setTimeout(() => mine === serial && (byId("busy").hidden = false), BUSY_AFTER);
  byId("view").ariaBusy = true;
  try {
    await work(async (query) => {
      let reply = await post("/query", query);
      // An older query of this page may have reached the server after this one.
      if (reply.cancelled && mine === serial) reply = await post("/query", query);
      return mine === serial ? reply : null;
    });
  } finally {
    clearTimeout(timer);
    if (mine === serial) idle();
  }
}

function idle() {
  byId("busy").hidden = true;
  byId("view").ariaBusy = false;
}

function showStopped(message) {
  showNotice([{ severity: "note", message }], element("button", { onclick: update }, "Run again"));
}

/** An error that is listed under the input is not told twice. */
function showFailure({ failure: [{ excerpt, ...problem }], input }) {
  const isListed = input?.summary && input.problems[0]?.message === problem.message;
  showNotice([isListed ? { severity: "note", message: `${input.summary}. Tokens and Steps show how far it got.` } : problem]);
}

function update() {
  const [query, base] = ([lastQuery, lastLine] = currentQuery());
  unlink();
  return working(async (ask) => {
    let reply = {};
    if (SLOW_VIEWS.includes(query.view) && query.grammar !== checkedGrammar) { // its errors need not wait
      if (!(reply = await ask({ ...query, view: "" }))) return;
      if (reply.grammar) showGrammar(reply.grammar, query);
    }
    if ((!reply.failure || reply.grammar) && !(reply = await ask(query))) return;
    if (reply.cancelled) return showStopped("Another page has taken over this playground.");
    checkedGrammar = query.grammar;
    showGrammar(reply.grammar ?? {}, query);
    const isRepeat = reply.input?.problems.length && reply.input.problems[0].message === reply.grammar.problems[0]?.message;
    showProblems("input", isRepeat ? null : reply.input, unitsOf(query.input, base));
    if (reply.failure) return showFailure(reply);
    showView(reply, query);
    link(reply, query, base);
  });
}

/** `query` is the one whose report has the fix, so the edit is made only to that text. */
function applyFix(fix, query) {
  if (editors.grammar.text !== query.grammar) return;
  return working(async (ask) => {
    const reply = await ask({ ...query, fix });
    if (!reply || reply.cancelled || editors.grammar.text !== query.grammar) return;
    if (reply.failure) return byId("sheet").prepend(element("ul", { className: "problems" }, problemItem(reply.failure[0])));
    widen(false);
    editors.grammar.change(reply.fixed);
  });
}

function parseSample(text) {
  widen(false);
  const { input } = editors;
  input.change(option("lines") ? `${input.text.trimEnd()}\n${text}` : text);
  if (option("lines")) input.select(input.text.length, input.text.length);
  selectView("tree");
}

function choose(id, value) {
  setOption(id, value);
  update();
}

function selectView(view) {
  session.view = document.body.dataset.view = view;
  for (const tab of byId("tabs").children) {
    tab.ariaSelected = tab.dataset.view === view;
    tab.tabIndex = tab.dataset.view === view ? 0 : -1;
  }
  byId("view").setAttribute("aria-labelledby", `tab-${view}`);
  byId("view").classList.add("stale");
  byId("versus-label").hidden = view !== "steps";
  byId("number").value = "";
  byId("forest-label").hidden = true;
  showCounter(null);
  update();
}

function widen(isWide) {
  byId("widen").ariaPressed = document.body.classList.toggle("widened", isWide);
  byId("widen").textContent = isWide ? "Show the editors" : "Widen";
}

byId("widen").onclick = () => widen(!document.body.classList.contains("widened"));
byId("stop").onclick = () => {
  serial++;
  post("/cancel");
  idle();
  showStopped("Stopped.");
};
byId("export").onchange = ({ target }) => {
  const format = target.value;
  target.value = "";
  const interrupts = byId("view").ariaBusy === "true";
  working(async (ask) => {
    const reply = await ask({ ...lastQuery, export: format });
    if (reply?.file) download(reply.file.name, reply.file.text);
    else if (reply?.failure) byId("note").textContent = reply.failure[0].message;
    if (reply && interrupts) update();
  });
};
byId("sample").onchange = ({ target }) => {
  editors.input.change(target.value);
  target.value = "";
};
byId("example").onchange = ({ target }) => {
  keepDraft();
  openGrammar(target.value);
  shownView = null;
  selectView(session.view);
};
for (const tab of byId("tabs").children) tab.onclick = () => selectView(tab.dataset.view);
byId("tabs").onkeydown = ({ key, target }) => {
  const next = { ArrowLeft: target.previousElementSibling, ArrowRight: target.nextElementSibling }[key];
  next?.focus();
  next?.click();
};
byId("number").oninput = update;
for (const id of [...OPTIONS, "versus", "forest"]) {
  byId(id).onchange = () => {
    if (id === "syntax") colourGrammar();
    // A resolver guides shift-first, so choosing one of the two settles the other.
    const clash = option("resolver") && !["auto", "shift-first"].includes(option("strategy"));
    if (clash) id === "resolver" ? setOption("strategy", "shift-first") : setOption("resolver", "");
    update();
  };
}
for (const role of ROLES) {
  editors[role].area.addEventListener("input", () => {
    showNames();
    update();
  });
}
document.addEventListener("selectionchange", () => {
  if (document.activeElement !== editors.input.area) return;
  if (option("lines") && editors.input.line[1] !== lastLine) update();
  else followCursor();
});
addEventListener("focus", () => followDisk());

for (const [id, names] of Object.entries(opening.choices)) byId(id).append(...names.map((name) => new Option(name, name)));
if (session.files.grammar) byId("example").add(new Option(session.files.grammar.name, ""));
byId("example").append(element("optgroup", { label: "Examples" }, ...Object.keys(opening.examples).map((name) => new Option(name))));
openGrammar(session.example);
selectView(session.view);
followDisk();
