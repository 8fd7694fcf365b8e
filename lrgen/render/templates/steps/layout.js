// How much of each run is in view at once. What has no room waits behind a tab.

/** From the roomiest down: the least width and height of one run in rem, and the panes behind tabs. */
const LAYOUTS = [
  { name: "wide", width: 60, height: 28, tabs: [] },
  { name: "medium", width: 35, height: 28, tabs: ["table", "automaton", "grammar"] },
  { name: "narrow", width: 0, height: 28, tabs: ["trees", "table", "automaton", "grammar"] },
  { name: "short", width: 0, height: 0, tabs: ["stack", "trees", "table", "items-pane", "automaton", "grammar"] },
];
const LEAST_RUN_WIDTH = 20;

function arrange() {
  const [runs, tabs] = ["runs", "tabs"].map((id) => document.getElementById(id));
  const rem = Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
  const count = runs.childElementCount;
  const [width, height] = [runs.parentNode.clientWidth / rem, runs.parentNode.clientHeight / rem];
  const stacked = width / count < LEAST_RUN_WIDTH;
  const room = stacked ? [width, height / count] : [width / count, height];
  const layout = LAYOUTS.find((each) => each.width <= room[0] && each.height <= room[1]);
  const tab = layout.tabs.includes(tabs.dataset.chosen) ? tabs.dataset.chosen : layout.tabs[0];
  runs.dataset.layout = layout.name;
  runs.classList.toggle("stacked", stacked);
  tabs.hidden = !layout.tabs.length;
  for (const button of tabs.children) {
    button.hidden = !layout.tabs.includes(button.value);
    button.setAttribute("aria-pressed", button.value === tab);
    for (const pane of runs.querySelectorAll(`.pane.${button.value}`)) {
      pane.classList.toggle("tabbed", !button.hidden);
      pane.classList.toggle("behind", !button.hidden && button.value !== tab);
    }
  }
}

document.getElementById("tabs").onclick = ({ target, currentTarget }) => {
  if (target.value) currentTarget.dataset.chosen = target.value;
  arrange();
};
