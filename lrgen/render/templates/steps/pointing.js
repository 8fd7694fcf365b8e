// Pointing at a node marks its words, its rule and the step that made it. A tap or a click keeps
// the marks, and so does the focus. Rules and states answer too: each is marked wherever it occurs.

const POINTABLE = "[data-start], [data-rule], [data-state]";

/** Give the function that takes the marks away. `goTo` shows the run after one of its steps. */
function pointing(run, panel, goTo) {
  const note = panel.querySelector(".origin");
  const all = (selector) => [...panel.querySelectorAll(selector)];
  let kept = null;

  function related({ start, end, rule, state, step }) {
    const spanned = (word) => Number(start) <= word.dataset.position && word.dataset.position < Number(end);
    if (start === undefined) return all(rule === undefined ? `[data-state="${state}"]` : `[data-rule="${rule}"]`);
    return [
      ...all("[data-position]").filter(spanned),
      ...all(`.rules [data-rule="${rule}"], [data-step="${step}"][data-start="${start}"][data-end="${end}"]`),
    ];
  }

  function describe(node) {
    const index = node?.dataset.step - run.skipped;
    const step = index > 0 && run.steps[index];
    note.hidden = !step;
    if (!step) return markMoment(null);
    const button = html("button", "", `Step ${number(run.skipped + index)}`);
    button.title = "Go to this step";
    button.onclick = () => goTo(index);
    note.replaceChildren(button, html("span", "", step.sentence));
    markMoment(run, index);
  }

  function point(element) {
    for (const marked of all(".pointed")) marked.classList.remove("pointed");
    for (const each of element ? [element, ...related(element.dataset)] : []) each.classList.add("pointed");
    describe(element);
    if (element?.dataset.start === undefined) return;
    reveal(panel.querySelector(".grammar .view"), panel.querySelector(".rules .pointed"));
    reveal(panel.querySelector(".input .view"), panel.querySelector(".tape .pointed"));
  }

  const targetOf = (event) => event.target.closest?.(POINTABLE);
  const keep = (event) => note.contains(event.target) || point((kept = targetOf(event)));
  // Not `pointerover`, which also fires when a new step is drawn under a mouse at rest.
  let hovered = null;
  panel.addEventListener("pointermove", (event) => {
    if (event.pointerType !== "touch" && targetOf(event) !== hovered) point((hovered = targetOf(event)) ?? kept);
  });
  panel.addEventListener("pointerleave", () => point((hovered = null) ?? kept));
  panel.addEventListener("click", keep);
  panel.addEventListener("focusin", (event) => targetOf(event) && keep(event));
  // The viewer has a cursor of its own, which these keys move.
  panel.addEventListener("keyup", (event) => {
    if (event.key === "Escape") point((kept = null));
    if ("[]".includes(event.key)) point((kept = event.target.querySelector(".cursor")));
  });
  return () => point((kept = hovered = null));
}
