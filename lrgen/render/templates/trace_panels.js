// One run's part of the page: its sentence, input and table cell, with the stack and the trees.

const NAMES = { lr: "LR", glr: "GLR", "shift-first": "Shift-first" };

function drawInput(run, view, step, scene) {
  const ahead = scene.sentBack.map((id) => run.phrases[id]);
  const current = columnOf(run, step.position);
  const blamed = step.blamed === undefined ? -1 : columnOf(run, step.blamed);
  const tape = html("div", "tape");
  let group = null;
  run.words.forEach(([position, text], column) => {
    const token = html("span", classes({ token: true, read: column < current, blamed: column === blamed }), text ?? "…");
    const phrase = ahead.find(({ span }) => span[0] <= position && position < span[1]);
    if (phrase && group?.phrase !== phrase) {
      group = { phrase, element: html("span", "subtree", html("b", "", phrase.symbol)) };
      tape.append(group.element);
    }
    (phrase ? group.element : tape).append(token);
    if (column === current) token.setAttribute("aria-current", "true");
  });
  view.replaceChildren(tape);
  reveal(view, tape.querySelector(".blamed") ?? tape.querySelector("[aria-current]"));
}

function drawTable(run, view, step) {
  const cell = run.cells[step.cell];
  const isTaken = (action) => action === step.taken || (step.taken === "sh" && action.startsWith("sh"));
  const actions = (names, used) => names.map((name) => html("div", used && isTaken(name) ? "taken" : "", name));
  const row = html("table", "row",
    html("tr", "", html("th", "", "state"), cell.row.map(([name, , used]) => html("th", used && "used", name))),
    html("tr", "", html("th", "", cell.state), cell.row.map(([, names, used]) =>
      html("td", used && "used", names.length ? actions(names, used) : "none"))));
  const candidates = (step.candidates ?? []).map((text, nth) => html("li", nth ? "" : "taken", text, !nth && " ✓"));
  const aside = (text) => text && html("small", "", text);
  view.replaceChildren(html("div", "lookup",
    html("div", "",
      html("div", "scroll", row),
      aside(more(cell.moreColumns, "column")),
      cell.removed.map(aside),
      step.goto && html("div", "goto", step.goto),
      candidates.length > 0 && [html("h3", "", "Candidates"), html("ol", "candidates", candidates)],
      aside(more(step.moreCandidates, "candidate"))),
    html("div", "",
      html("h3", "", `Items of state ${cell.state}`),
      html("ul", "items", cell.items.map(([text, action]) =>
        html("li", classes({ calls: action, taken: action && isTaken(action) }), text, action && html("span", "", action)))),
      aside(more(cell.moreItems, "item")))));
  reveal(view.querySelector(".scroll"), row.querySelector("td.used"));
  if (!candidates.length) reveal(view, view.querySelector(".items .taken"));
}

function describeWindow(run) {
  const last = run.skipped + run.steps.length - 1;
  if (!run.skipped && last === run.total) return "";
  const shown = `· showing ${number(run.skipped + 1)} to ${number(last)} (--from, --to)`;
  return run.error && last < run.total ? `${shown} · the run ends in an error: ${run.error}` : shown;
}

/** Add a run to the page, and give the function that shows it after some of its steps. */
function runPanel(run, parent, glossary) {
  const panel = document.getElementById("run").content.firstElementChild.cloneNode(true);
  parent.append(panel);
  const part = (selector) => panel.querySelector(selector);
  const lives = lifetimes(run);
  const drawStack = (run.vertices ? graphStack : plainStack)(run, part(".stack .view"), lives.vertices);
  const drawTrees = trees(run, part(".trees .view"), lives.phrases);
  panel.setAttribute("aria-label", NAMES[run.strategy]);
  panel.classList.add(run.strategy);
  part(".strategy").textContent = NAMES[run.strategy];
  part(".window").textContent = describeWindow(run);
  return (index, waiting) => {
    const [step, scene] = [run.steps[index], sceneAt(run, index)];
    const idle = index === run.steps.length - 1 ? " · finished" : " · waiting";
    panel.dataset.action = step.action;
    panel.classList.toggle("waiting", waiting);
    part(".count").textContent = `step ${number(run.skipped + index)} of ${number(run.total)}${waiting ? idle : ""}`;
    part(".sentence").textContent = step.sentence;
    part(".notes").replaceChildren(...(step.notes ?? []).map((term) =>
      html("span", "", html("b", "tag", term), ` ${glossary[term]} `)));
    drawInput(run, part(".input .view"), step, scene);
    drawTable(run, part(".table .view"), step);
    drawStack(index, scene);
    drawTrees(index, scene);
  };
}
