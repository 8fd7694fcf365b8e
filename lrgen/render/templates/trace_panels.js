// One run's part of the page: its sentences and input, with the other panes.
//
// Every pane shows the moment after a step. The table, the items and the handle are those of the
// stack as it then stands, so they explain the step that comes next.

const NAMES = { lr: "LR", glr: "GLR", "shift-first": "Shift-first" };

function drawInput(run, view, step, scene) {
  const ahead = scene.sentBack.map((id) => run.phrases[id]);
  const current = columnOf(run, step.now.position);
  const handle = scene.handle.map((id) => run.phrases[id].span);
  const blamed = step.blamed === undefined ? -1 : columnOf(run, step.blamed);
  const tape = html("div", "tape");
  let group = null;
  run.words.forEach(([position, text], column) => {
    const look = { token: true, read: column < current, blamed: column === blamed };
    look.handle = handle.some(([start, end]) => start <= position && position < end);
    const token = about(html("span", classes(look), text ?? "…"), { position });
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

/** For the drawings: the handle's tree nodes, the GSS node that acts, and what it pops. */
function handleOf(run, index, scene) {
  const { path, handle, vertices } = run.steps[index].now;
  const places = [...path.keys()].slice(...(handle ?? [0, 0]));
  const onEdge = (nth) => run.vertices[vertices[nth]]?.edges.find(([lower]) => lower === vertices[nth - 1])?.[1];
  return {
    handle: places.map(vertices ? onEdge : (nth) => scene.frames.at(nth - path.length)?.phrase).filter(Number.isInteger),
    acting: vertices?.at(-1),
    pops: (upper, lower) => places.some((nth) => vertices[nth] === upper && (lower ?? vertices[nth - 1]) === vertices[nth - 1]),
  };
}

function drawStory(run, part, index, glossary) {
  const [step, coming] = [run.steps[index], run.steps[index + 1]];
  const notes = (of) => (of?.notes ?? []).map((term) =>
    html("span", "", Object.assign(html("b", "tag", term), { title: glossary[term] }), " ", html("span", "gloss", glossary[term], " ")));
  const ending = run.skipped + index < run.total ? "the later steps are not on this page" : "the run is over";
  part(".done .when").textContent = index ? "Done" : "";
  part(".sentence").textContent = step.sentence;
  part(".notes").replaceChildren(...notes(step));
  part(".plan").textContent = coming?.sentence ?? ending;
  part(".terms").replaceChildren(...notes(coming));
}

function describeWindow(run) {
  const last = run.skipped + run.steps.length - 1;
  if (!run.skipped && last === run.total) return "";
  const shown = `· showing ${number(run.skipped + 1)} to ${number(last)} (--from, --to)`;
  return run.error && last < run.total ? `${shown} · the run ends in an error: ${run.error}` : shown;
}

/** Add a run to the page, and give the function that shows it after some of its steps. */
function runPanel(run, table, parent, glossary) {
  const panel = document.getElementById("run").content.firstElementChild.cloneNode(true);
  parent.append(panel);
  const part = (selector) => panel.querySelector(selector);
  const lives = lifetimes(run);
  const drawStack = (run.vertices ? graphStack : plainStack)(run, part(".stack .view"), lives.vertices);
  const drawTrees = trees(run, part(".trees .view"), lives.phrases);
  const drawRules = rulesPane(table, part(".grammar .view"));
  const drawTable = tablePane(table, part(".table .view"), part(".table small"));
  const drawAutomaton = automatonPane(table, part(".automaton .view"), part(".automaton small"));
  const unpoint = pointing(run, panel, (index) => jump(momentOf(run, index)));
  part(".method").textContent = table.method;
  panel.setAttribute("aria-label", NAMES[run.strategy]);
  panel.classList.add(run.strategy);
  panel.classList.toggle("large", !table.whole);
  part(".strategy").textContent = NAMES[run.strategy];
  part(".window").textContent = describeWindow(run);
  return (index, waiting) => {
    const [step, scene] = [run.steps[index], sceneAt(run, index)];
    const idle = index === run.steps.length - 1 ? " · finished" : " · waiting";
    panel.dataset.action = step.action;
    panel.classList.toggle("waiting", waiting);
    part(".count").textContent = `step ${number(run.skipped + index)} of ${number(run.total)}${waiting ? idle : ""}`;
    panel.classList.toggle("over", index === run.steps.length - 1);
    Object.assign(scene, handleOf(run, index, scene));
    unpoint();
    drawStory(run, part, index, glossary);
    drawInput(run, part(".input .view"), step, scene);
    drawRules(step.now);
    drawTable(step.now);
    drawItems(table, part(".items-pane .view"), part(".items-pane h3 small"), step.now, run.steps[index + 1]);
    drawAutomaton(step.now, (step.tops ?? []).map((id) => run.vertices[id].state));
    drawStack(index, scene);
    drawTrees(index, scene);
  };
}
