// Moving through the timeline: buttons, keys, the slider, play, and the address.

const PLAY_INTERVAL = 1100;
const byId = (id) => document.getElementById(id);
const { inputs, tables, glossary } = JSON.parse(byId("data").textContent);
const player = { input: -1, moment: 0, panels: [], choices: [], timer: null };

const timeline = () => inputs[player.input].timeline;
const lastMoment = () => timeline().length - 1;
const skipped = () => inputs[player.input].runs[0].skipped;
const moved = (moment, run) => moment === 0 || timeline()[moment][run] !== timeline()[moment - 1][run];
const nextChoice = () => player.choices.find((moment) => moment > player.moment);
const previousChoice = () => player.choices.findLast((moment) => moment < player.moment);

/** The first moment at which a run has taken some of its steps. */
function momentOf(run, index) {
  const nth = inputs[player.input].runs.indexOf(run);
  return timeline().findIndex((counts) => counts[nth] === index);
}

/** Mark a run's step on the slider. Without a run, take the mark away. */
function markMoment(run, index) {
  byId("pin").hidden = !run;
  if (run) byId("pin").style.setProperty("--along", momentOf(run, index) / lastMoment());
}

function load(input) {
  if (input === player.input) return;
  player.input = byId("inputs").selectedIndex = input;
  const { runs } = inputs[input];
  byId("runs").replaceChildren();
  player.panels = runs.map((run) => runPanel(run, tables[run.table], byId("runs"), glossary));
  arrange();
  // A choice is shown just before it is made, while the table has the cell that calls for it.
  player.choices = [...timeline().keys()].slice(0, -1).filter((moment) =>
    runs.some((run, nth) => moved(moment + 1, nth) && run.steps[timeline()[moment + 1][nth]].choice));
  byId("slider").max = lastMoment();
  byId("choices").replaceChildren(...player.choices.map((moment) => new Option("", moment)));
}

function draw() {
  const { moment } = player;
  const counter = `${number(skipped() + moment)} / ${number(skipped() + lastMoment())}`;
  byId("counter").textContent = counter;
  byId("slider").value = moment;
  byId("slider").setAttribute("aria-valuetext", counter);
  for (const [id, target] of Object.entries(TARGETS)) {
    byId(id).setAttribute("aria-disabled", (target() ?? moment) === moment);
  }
  player.panels.forEach((show, nth) => show(timeline()[moment][nth], !moved(moment, nth)));
}

function go(moment = player.moment) {
  player.moment = Math.max(0, Math.min(lastMoment(), moment));
  draw();
  const input = player.input ? `input=${player.input + 1}&` : "";
  try {
    history.replaceState(null, "", `#${input}step=${skipped() + player.moment}`);
  } catch {
    // Browsers refuse in a sandboxed frame, and when a held key asks too often.
  }
}

function restore() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const value = (name) => Number.parseInt(asked.get(name), 10) || 0;
  load(inputs[value("input") - 1] ? value("input") - 1 : 0);
  player.moment = Math.max(0, Math.min(lastMoment(), value("step") - skipped()));
  draw();
}

function pause() {
  clearInterval(player.timer);
  player.timer = null;
  byId("play").textContent = "Play";
}

function togglePlay() {
  if (player.timer) return pause();
  if (player.moment === lastMoment()) go(0);
  byId("play").textContent = "Pause";
  player.timer = setInterval(() => {
    go(player.moment + 1);
    if (player.moment === lastMoment()) pause();
  }, PLAY_INTERVAL);
}

const TARGETS = {
  first: () => 0,
  back: () => Math.max(0, player.moment - 1),
  next: () => Math.min(lastMoment(), player.moment + 1),
  last: lastMoment,
  "previous-choice": previousChoice,
  "next-choice": nextChoice,
};
const KEYS = {
  arrowleft: "back", pageup: "back", arrowright: "next", pagedown: "next",
  home: "first", end: "last", p: "previous-choice", n: "next-choice", " ": "play",
};

function jump(moment) {
  pause();
  go(moment);
}

for (const [id, target] of Object.entries(TARGETS)) byId(id).onclick = () => jump(target());
byId("play").onclick = togglePlay;
byId("slider").oninput = (event) => jump(Number(event.target.value));
byId("inputs").append(...inputs.map(({ name }) => new Option(name)));
byId("inputs").hidden = inputs.length === 1;
byId("inputs").onchange = (event) => {
  load(event.target.selectedIndex);
  jump(0);
};
addEventListener("keydown", (event) => {
  const id = KEYS[event.key.toLowerCase()];
  const own = event.target.matches(event.key === " " ? "select, button" : "select");
  if (!id || own || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  byId(id).click();
});
addEventListener("hashchange", restore);
addEventListener("resize", () => {
  arrange();
  draw();
});
restore();
