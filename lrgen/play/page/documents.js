// What is in the editors: the user's files or an example, drafts of both, and saving.

const editors = {
  grammar: createEditor(byId("grammar"), { label: "Grammar", placeholder: "Type or paste a grammar" }),
  input: createEditor(byId("input"), { label: "Input", wraps: true, placeholder: "Type something to parse" }),
};
const ROLES = Object.keys(editors);
const OPTIONS = ["syntax", "start", "method", "strategy", "resolver", "ignore_precedence", "tagged", "recover", "lines"];
const DRAFTS = `lrgen-play-${token}`;

/** For each grammar that has been opened, its two texts and its options. They outlive a reload. */
const session = storedSession() ?? { example: opening.example, drafts: {}, files: opening.files, view: "tree" };

function storedSession() {
  try {
    return JSON.parse(sessionStorage.getItem(DRAFTS));
  } catch {
    return null;
  }
}

const option = (id) => (byId(id).type === "checkbox" ? byId(id).checked : byId(id).value);

function setOption(id, value) {
  const control = byId(id);
  if (control.type === "checkbox") return void (control.checked = Boolean(value));
  if (value && ![...control.options].some((each) => each.value === value)) control.add(new Option(value));
  control.value = value || control.options[0].value;
}

/** The file behind an editor. The user's files go with the grammar that the page opened with. */
const fileOf = (role) => (session.example === opening.example ? session.files[role] : undefined);
const grammarName = () => fileOf("grammar")?.name ?? opening.examples[session.example].file;

function keepDraft() {
  const options = Object.fromEntries(OPTIONS.map((id) => [id, option(id)]));
  session.drafts[session.example] = { grammar: editors.grammar.text, input: editors.input.text, options };
}

function firstDraft(name) {
  const example = opening.examples[name];
  const draft = { grammar: example?.grammar, input: example?.samples[0] ?? "", options: {} };
  if (name !== opening.example) return draft;
  const { grammar, input } = session.files;
  return { grammar: grammar?.text ?? draft.grammar, input: input?.text ?? opening.text ?? draft.input, options: opening.chosen };
}

function openGrammar(name) {
  const draft = session.drafts[name] ?? firstDraft(name);
  byId("example").value = session.example = name;
  for (const id of OPTIONS) setOption(id, draft.options[id]);
  for (const role of ROLES) editors[role].open(draft[role]);
  const samples = opening.examples[name]?.samples ?? [];
  byId("sample").replaceChildren(new Option("Samples", ""), ...samples.map((text) => new Option(text, text)));
  byId("sample").hidden = !samples.length;
  colourGrammar();
  showNames();
}

function colourGrammar() {
  const syntax = option("syntax") || opening.suffixes[grammarName().match(/\.[^.]*$/)?.[0].toLowerCase()];
  editors.grammar.setColours(grammarColours(opening.comments[syntax]));
}

function showNames() {
  for (const role of ROLES) {
    const file = fileOf(role);
    const isEdited = file && file.text !== editors[role].text;
    const name = role === "grammar" ? grammarName() : (file?.name ?? "");
    byId(`${role}-name`).textContent = name + (isEdited ? " (not saved)" : "");
    Object.assign(byId(`${role}-save`), { textContent: file ? "Save" : "Download", disabled: Boolean(file && !isEdited) });
  }
  document.title = `${grammarName()} · lrgen play`;
}

function askAboutDisk(message) {
  byId("question-text").textContent = `${message}.`;
  byId("question").returnValue = "cancel";
  byId("question").showModal();
  return new Promise((resolve) => (byId("question").onclose = () => resolve(byId("question").returnValue)));
}

async function save(role, overwrite = false) {
  const [file, { text }] = [fileOf(role), editors[role]];
  if (!file) return download(role === "grammar" ? grammarName() : "input.txt", text);
  const reply = await post("/save", { file: role, text, version: file.version, overwrite });
  if (reply.question) {
    const choice = await askAboutDisk(reply.question);
    if (choice === "overwrite") await save(role, true);
    if (choice === "reload") await followDisk(role);
  } else if (reply.failure) {
    byId(`${role}-problems`).prepend(...reply.failure.map((problem) => problemItem(problem)));
    if (reply.isOffline) download(file.name, text);
  } else {
    session.files[role] = reply;
    showNames();
  }
}

/** Take what another program has written, unless that would lose an edit. */
async function followDisk(forced) {
  const known = { ...session.files };
  const files = await post("/files");
  for (const role of ROLES) {
    const [old, file] = [fileOf(role), files[role]];
    if (!old || !file || old !== known[role]) continue;
    if (role !== forced && (old.version === file.version || old.text !== editors[role].text)) continue;
    session.files[role] = file;
    editors[role].change(file.text);
  }
  showNames();
}

for (const role of ROLES) byId(`${role}-save`).onclick = () => save(role);
addEventListener("keydown", (event) => {
  if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey) || event.altKey) return;
  event.preventDefault();
  save(document.activeElement === editors.input.area && fileOf("input") ? "input" : "grammar");
});
addEventListener("pagehide", () => {
  keepDraft();
  try {
    sessionStorage.setItem(DRAFTS, JSON.stringify(session));
  } catch {
    // The storage is full or forbidden. The page has already asked about unsaved files.
  }
});
addEventListener("beforeunload", (event) => {
  keepDraft();
  const draft = session.drafts[opening.example];
  if (ROLES.some((role) => session.files[role] && session.files[role].text !== draft[role])) event.preventDefault();
});
