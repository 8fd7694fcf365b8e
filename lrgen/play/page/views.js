// Showing an answer: the problems under the editors, and the one view that is in sight.

const viewer = sceneViewer(byId("picture"), { least: 0.65, most: 1.3 });
const PANES = ["picture", "sheet", "frames"];
let [shownView, shownDocument] = [null, null];

function showPane(id) {
  for (const each of PANES) byId(each).hidden = each !== id;
  if (id !== "frames") byId("frames").replaceChildren();
  if (id !== "sheet") byId("sheet").replaceChildren();
  if (id !== "picture") viewer.show();
  if (id !== "sheet") shownDocument = null;
}

function showProblems(role, report, units) {
  const placed = (report?.problems ?? []).map((problem) =>
    ("start" in problem ? { ...problem, start: units(problem.start), end: units(problem.end) } : problem));
  editors[role].setProblems(placed);
  byId(`${role}-problems`).replaceChildren(...placed.map((problem) => problemItem(problem, editors[role])));
  byId(`${role}-summary`).textContent = report?.summary ?? "";
}

function showGrammar(report, query) {
  showProblems("grammar", report, unitsOf(query.grammar));
  Object.assign(byId("conflict-count"), { hidden: !report.conflicts, textContent: report.conflicts?.toLocaleString("en") });
  if (!report.starts || report.starts.join("\n") === byId("start").dataset.names) return;
  const start = option("start");
  byId("start").dataset.names = report.starts.join("\n");
  byId("start").replaceChildren(new Option("default", ""), ...report.starts.map((name) => new Option(name, name)));
  setOption("start", start);
}

/** The last good view stays, faded, so that the page does not jump while a word is half typed. */
function showNotice(problems, ...buttons) {
  if (shownView !== session.view) showPane(null);
  byId("notice").replaceChildren(element("ul", {}, ...problems.map((problem) => problemItem(problem))), ...buttons);
  byId("notice").hidden = false;
  byId("view").classList.add("stale");
  byId("export").hidden = true;
  byId("note").textContent = "";
  unlink();
}

function showView(reply, query) {
  const isSame = shownView === query.view;
  shownView = query.view;
  byId("notice").hidden = true;
  byId("view").classList.remove("stale");
  if (reply.svg) showPicture(reply.svg, isSame);
  else if (reply.frame) showFrame(reply.frame);
  else showSheet(reply, query, isSame);
  byId("note").textContent = reply.note ?? "";
  byId("export").replaceChildren(new Option("Export", ""), ...reply.exports.map((format) => new Option(format)));
  byId("export").hidden = !reply.exports.length;
  byId("forest-label").hidden = !reply.crowded;
  showCounter(reply.counter);
}

function showCounter(counter) {
  byId("counter").hidden = !counter;
  if (!counter) return;
  byId("counter-label").textContent = counter.label;
  byId("counter-total").textContent = counter.total;
  Object.assign(byId("number"), { min: counter.least, max: counter.most, placeholder: counter.blank });
}

function showPicture(svg, isSame) {
  const drawing = new DOMParser().parseFromString(svg, "text/html").querySelector("svg");
  showPane("picture");
  viewer.folded.clear();
  viewer.show(drawing);
  if (!isSame) viewer.follow(drawing.querySelector("[data-node], .node"));
}

/** The old frame stays until the new one has loaded. */
function showFrame(path) {
  showPane("frames");
  const frame = element("iframe", { title: "Steps", src: path, sandbox: "allow-scripts" });
  frame.onload = () => [...byId("frames").children].forEach((other) => other !== frame && other.remove());
  [...byId("frames").children].slice(1).forEach((loading) => loading.remove());
  byId("frames").append(frame);
}

function showSheet(reply, query, isSame) {
  const sheet = byId("sheet");
  const key = reply.html && reply.html + query.grammar;
  if (key && key === shownDocument) return;
  const { scrollTop, scrollLeft } = isSame ? sheet : { scrollTop: 0, scrollLeft: 0 };
  showPane("sheet");
  if (reply.rows) {
    sheet.replaceChildren(rowsTable(reply));
  } else if (reply.html) {
    const page = new DOMParser().parseFromString(reply.html, "text/html");
    sheet.replaceChildren(...page.querySelectorAll(reply.fixes ? "header > p, main > *" : "main > :not(nav)"));
    addFixButtons(reply, query);
  } else {
    sheet.replaceChildren(element("pre", {}, reply.text));
  }
  shownDocument = key;
  sheet.scrollTo(scrollLeft, scrollTop);
}

function rowsTable({ head, rows }) {
  const table = element("table", { className: head ? "rows" : "rows outline" });
  if (head) table.append(element("tr", {}, ...head.map((text) => element("th", { scope: "col" }, text))));
  for (const { cells, ...data } of rows) {
    const row = element("tr", {}, ...cells.map((text) => element("td", {}, text)));
    Object.assign(row.dataset, data);
    table.append(row);
  }
  return table;
}

/** Each button goes into the paragraph that has its fix's label. */
function addFixButtons({ fixes = [], samples = [] }, query) {
  const button = (text, onclick) => element("button", { className: "apply", onclick }, text);
  const labels = [...byId("sheet").querySelectorAll("p > strong:first-child")];
  for (const { id, method } of fixes) {
    const label = labels.find((each) => each.textContent.startsWith(`Fix ${id} `));
    const apply = method ? button(`Use ${method}`, () => choose("method", method)) : button(`Apply ${id}`, () => applyFix(id, query));
    if (label) label.before(apply);
    else byId("sheet").prepend(apply);
  }
  if (fixes.filter((fix) => fix.safe && !fix.method).length > 1) {
    byId("sheet").prepend(element("p", {}, button("Apply all the safe fixes", () => applyFix("safe", query))));
  }
  const headings = byId("sheet").querySelectorAll(":scope > section > h2");
  samples.forEach((text, nth) => {
    const fix = headings[nth].parentElement.querySelector(".apply")?.parentElement;
    const toFixes = () => (byId("sheet").scrollTop = fix.offsetTop);
    const row = fix ? [button("Fixes ↓", toFixes)] : [];
    if (text !== null) row.push(button("Parse the example", () => parseSample(text)), element("code", {}, text));
    if (row.length) headings[nth].after(element("p", {}, ...row));
  });
}
