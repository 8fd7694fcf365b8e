// The bar under the forest, which says how many trees there are and picks one by its number.

function countOfTrees(count) {
  if (count === null) return "Infinitely many trees";
  const digits = String(count);
  if (digits.length > 24) return `About ${digits[0]}.${digits.slice(1, 3)} × 10^${digits.length - 1} trees`;
  return `${number(count)} tree${count > 1n ? "s" : ""}`;
}

/** `picked()` gives the chosen tree's nodes, or null. `onPick` is called when that changes. */
function treePicker(forest, isWhole, onPick) {
  const count = forest.count === null ? null : BigInt(forest.count);
  const said = html("b", "tree-count", countOfTrees(count), isWhole ? "" : " at the end of the run");
  const bar = html("div", "picker", said);
  said.title = count === null ? "The forest has a cycle. Smaller trees come first." : number(count);
  let [chosen, tree, find] = [0n, null, null];
  const control = (tag, name, more) => Object.assign(html(tag, name), more);
  const field = control("input", "tree-number", { placeholder: "all", inputMode: "numeric", ariaLabel: "The number of a tree" });
  const alone = control("input", "tree-alone", { type: "checkbox", onchange: onPick });
  const problem = control("small", "", { role: "status" });

  function pick(wanted) {
    chosen = wanted < 0n ? (count ?? 0n) : wanted;
    const tooHigh = count !== null && chosen > count;
    if (tooHigh) chosen = count;
    tree = chosen ? (find ??= treeFinder(forest))(chosen - 1n) : null;
    field.value = chosen || "";
    field.style.width = `${Math.min(24, Math.max(3, field.value.length)) + 2}ch`;
    problem.textContent = tooHigh ? "That is the last." : chosen && !tree ? "That tree is too large to draw." : "";
    onPick();
  }

  field.onchange = () => {
    const digits = field.value.replace(/[\s,_]/g, "");
    if (/^\d*$/.test(digits)) pick(BigInt(digits));
    else problem.textContent = "Type a whole number.";
  };
  field.onkeydown = (event) => event.stopPropagation(); // the page's keys would change the step
  alone.onkeydown = (event) => event.key === " " && event.stopPropagation();
  const button = (name, textContent, title, target) =>
    control("button", name, { textContent, title, ariaLabel: title, onclick: () => pick(target()) });
  if (forest.table) {
    bar.append(html("span", "", button("tree-back", "‹", "Previous tree", () => chosen - 1n), field,
      button("tree-next", "›", "Next tree", () => (chosen === count ? 0n : chosen + 1n))),
    html("label", "", alone, "alone"), problem);
  } else if (count !== 1n) bar.append(html("small", "", "Too large a forest to pick from here: use lrgen parse --nth."));
  return { bar, alone, picked: () => tree };
}
