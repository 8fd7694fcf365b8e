// What the other scripts share: the opening state, elements, offsets, and requests.

const byId = (id) => document.getElementById(id);
const opening = JSON.parse(byId("data").textContent);
const token = new URLSearchParams(location.search).get("token");

/** Children that are strings stay text. */
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** lrgen counts code points, and a browser UTF-16 units. This gives the function between them. */
function unitsOf(text, base = 0) {
  if (!/[\ud800-\udbff]/.test(text)) return (offset) => base + offset;
  const units = [0];
  for (const character of text) units.push(units.at(-1) + character.length);
  return (offset) => base + (units[offset] ?? text.length);
}

const failed = (message, hint = "") => ({ failure: [{ severity: "error", message, hint }] });

/** It never throws: whatever goes wrong is the answer's `failure`. */
async function post(path, request = {}) {
  if (Object.values(request).some((value) => value.length > opening.longest)) {
    return failed(`the playground takes at most ${opening.longest.toLocaleString("en")} characters`);
  }
  try {
    const headers = { "X-Lrgen-Token": token, "Content-Type": "application/json" };
    const response = await fetch(path, { method: "POST", headers, body: JSON.stringify(request) });
    const isJson = response.headers.get("Content-Type").startsWith("application/json");
    return isJson ? await response.json() : { ...failed(await response.text()), isOffline: true };
  } catch {
    return { ...failed("lrgen play has stopped", "your texts are still here, and Save downloads them"), isOffline: true };
  }
}

function download(name, text) {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** With an editor, the problem's place is a button that leads there. */
function problemItem(problem, editor) {
  const item = element("li", { className: "problem" }, problem.message);
  item.dataset.severity = problem.severity;
  if (problem.hint && !problem.excerpt) item.append(element("i", {}, ` — ${problem.hint}`));
  if (problem.excerpt) item.append(element("pre", {}, problem.excerpt));
  if (editor && "start" in problem) {
    const onclick = () => editor.select(problem.start, problem.end);
    item.prepend(element("button", { onclick }, `${editor.lineAt(problem.start) + 1}:${problem.column}`));
  }
  return item;
}
