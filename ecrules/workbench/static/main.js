// Wires the page together: each action changes the state, and the page is then drawn from it.

import { ask, askName, byId, element, messageItems, setOptions } from "./dom.js";
import { Editor } from "./editor.js";
import { explain } from "./explanation.js";
import * as files from "./files.js";
import { chooseKind, chooseNumbers, markFields, showForm } from "./form.js";
import { showPreview } from "./preview.js";
import { isEdited, loadWorkspace, Refusal, remember, request, restore, state, workspace } from "./state.js";

const TYPING_PAUSE = 80;
const STALE = {
  rules: "The rules have an error. This preview is stale: it shows the last good state.",
  input: "The event or the inventory has an error. This preview is stale: it shows the last good state.",
};

let editor, timer, preview;
let ruleMessages = [];
let latest = 0;

const savedText = (file) => workspace.rules[file]?.text;
const fileLabel = (file) => (file in state.edits ? "• " : "") + file.replace("rules/", "");

function showControls() {
  for (const tab of document.querySelectorAll("[role=tab]")) {
    const isChosen = state[tab.dataset.key] === tab.dataset.value;
    Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
  }
  byId("event-panel").hidden = state.side !== "event";
  byId("rules-panel").hidden = state.side !== "rules";
  byId("no-workspace").hidden = workspace.is_workspace;
  byId("workspace-name").textContent = workspace.is_workspace ? workspace.root.split(/[\\/]/).at(-1) : "example";
  byId("save-state").textContent = isEdited() ? "Unsaved changes" : workspace.is_workspace ? "All saved" : "";
  byId("revert").disabled = !(state.ruleFile in state.edits);
  const named = (names) => names.map((name) => [name, name]);
  setOptions(byId("event-file"), [...named(workspace.events), ["", "New event"]], state.event);
  setOptions(byId("inventory"), named(workspace.tables), state.inventory);
  setOptions(byId("products"), [["", "None"], ...named(workspace.tables)], state.products);
  const ruleFiles = Object.keys({ ...workspace.rules, ...state.edits });
  if (!ruleFiles.includes(state.ruleFile)) state.ruleFile = ruleFiles[0] ?? "";
  setOptions(byId("rule-file"), ruleFiles.map((name) => [name, fileLabel(name)]), state.ruleFile);
  for (const id of ["language", "numbers", "decimal", "sheet"]) byId(id).value = state[id];
  remember();
}

function showAll() {
  showControls();
  showForm(null, onEventEdit);
  editor.show(state.ruleFile, state.edits[state.ruleFile] ?? savedText(state.ruleFile) ?? "");
  editor.mark(ruleMessages);
  showPreview(preview, previewHandlers);
}

async function refresh() {
  const own = ++latest;
  const reply = await request("preview").catch(({ messages }) => ({ messages, stale: "input" }));
  if (own !== latest) return;
  if (!state.values.kind && reply.kinds) {
    state.values.kind = reply.kinds[0].name;
    return refresh();
  }
  preview = reply.preview ?? preview;
  ruleMessages = reply.rule_messages ?? [];
  editor.names = reply.names ?? editor.names;
  editor.mark(ruleMessages);
  showForm(reply.kinds, onEventEdit);
  const general = markFields(reply.preview?.messages ?? reply.messages ?? []);
  const hidden = state.side === "rules" ? (reply.messages ?? []).filter((each) => !general.includes(each)) : [];
  const broken = state.side === "event" && reply.stale === "rules" ? ruleMessages : [];
  byId("messages").replaceChildren(...messageItems([...broken, ...hidden, ...general]));
  byId("rule-messages").replaceChildren(...messageItems(ruleMessages));
  byId("stale").hidden = !(reply.stale && preview);
  byId("stale").textContent = STALE[reply.stale] ?? "";
  byId("output").classList.toggle("stale", Boolean(reply.stale));
  byId("output").ariaBusy = "false";
  showPreview(preview, previewHandlers);
}

function refreshSoon(delay) {
  latest += 1; // A reply that is under way no longer fits the state.
  byId("output").ariaBusy = "true";
  clearTimeout(timer);
  timer = setTimeout(refresh, delay);
}

function onEventEdit() {
  state.eventEdited = true;
  showControls();
  refreshSoon(TYPING_PAUSE * 3);
}

function onRuleEdit(text) {
  const file = state.ruleFile;
  if (!(file in state.edits)) state.editVersions[file] = workspace.rules[file]?.version ?? null;
  state.edits[file] = text;
  if (text === savedText(file)) delete state.edits[file];
  byId("test-results").replaceChildren();
  showControls();
  refreshSoon(TYPING_PAUSE);
}

// Runs something that the server may refuse, and says why if it does.
async function attempt(work) {
  try {
    await work();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    await ask("That did not work", element("ul", { className: "messages" }, messageItems(refusal.messages)));
  }
}

const action = (work) => async (event) => {
  await attempt(() => work(event));
  showAll();
  refreshSoon(0);
};

const previewHandlers = {
  explain: (row, name) => attempt(() => explain(row, name)),
  turnTo: action((page) => (state.page = page)),
};

async function runTests() {
  const results = byId("test-results");
  results.replaceChildren(element("p", {}, "Running the tests…"));
  const { passed, failed } = await request("test").finally(() => results.replaceChildren());
  const failures = failed.flatMap(({ name, messages }) => [
    element("p", {}, name),
    element("ul", { className: "messages" }, messageItems(messages)),
  ]);
  results.replaceChildren(element("p", {}, `${passed} passed, ${failed.length} failed`), ...failures);
}

async function newRuleFile() {
  const name = await askName("New rule file", "rules/house.ecr");
  if (!name) return;
  if (!/^rules\/[^.].*\.ecr$/.test(name)) return ask("Choose another name", "It begins with rules/ and ends in .ecr.");
  state.ruleFile = name;
  if (!(name in workspace.rules || name in state.edits)) onRuleEdit("");
}

async function discardEdits() {
  const answer = await ask(`Discard the edits to ${state.ruleFile}?`, "The saved file comes back.", ["Discard", "Cancel"]);
  if (answer !== "Discard") return;
  delete state.edits[state.ruleFile];
  await loadWorkspace();
}

function wireTabs() {
  for (const tab of document.querySelectorAll("[role=tab]")) {
    tab.onclick = action(() => (state[tab.dataset.key] = tab.dataset.value));
    tab.onkeydown = (event) => {
      const other = { ArrowLeft: tab.previousElementSibling, ArrowRight: tab.nextElementSibling }[event.key];
      other?.focus();
      other?.click();
    };
  }
}

function wire() {
  wireTabs();
  for (const id of ["inventory", "products", "sheet", "decimal", "language"]) {
    byId(id).onchange = action(({ target }) => (state[id] = target.value));
  }
  byId("rule-file").onchange = action(({ target }) => (state.ruleFile = target.value));
  byId("numbers").onchange = action(({ target }) => chooseNumbers(target.value));
  byId("kind").onchange = action(({ target }) => {
    chooseKind(target.value);
    state.eventEdited = true;
  });
  byId("event-file").onchange = action(async ({ target: { value } }) => {
    if (!(await files.mayDiscardEvent())) return;
    await files.openEvent(value);
    preview = null;
  });
  byId("upload").onchange = action(async ({ target }) => {
    if (target.files[0]) await files.upload(target.files[0]).finally(() => (target.value = ""));
  });
  byId("save").onclick = action(files.save);
  byId("create").onclick = action(files.createWorkspace);
  byId("new-file").onclick = action(newRuleFile);
  byId("revert").onclick = action(discardEdits);
  byId("run-tests").onclick = () => attempt(runTests);
  byId("format").onclick = action(async () => {
    const name = state.ruleFile;
    const { text } = await request("format", { name, edits: { [name]: state.edits[name] ?? savedText(name) } });
    if (name === state.ruleFile) editor.replace(text);
  });
  for (const format of ["docx", "pdf", "zip"]) byId(`download-${format}`).onclick = action(() => files.download(format));

  document.addEventListener("open-rule", ({ detail }) => {
    byId("dialog").close();
    Object.assign(state, { side: "rules", ruleFile: detail.file });
    showAll();
    editor.goTo(detail.line);
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (!byId("dialog").open) byId("save").click();
  });
  for (const type of ["dragover", "dragleave", "drop"]) {
    const onDrag = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle("dropping", type === "dragover");
      const [file] = type === "drop" ? event.dataTransfer.files : [];
      if (file) action(() => files.upload(file))();
    };
    document.addEventListener(type, onDrag, { capture: true });
  }
  // Another program may have changed the files meanwhile.
  window.addEventListener("focus", () => loadWorkspace().then(action(() => {}), () => {}));
}

await attempt(async () => {
  await loadWorkspace();
  restore();
  editor = new Editor(byId("editor"), workspace.keywords, onRuleEdit);
  wire();
  if (!workspace.tables.includes(state.inventory)) {
    state.inventory = workspace.tables.find((name) => /inventory/i.test(name)) ?? workspace.tables[0] ?? "";
  }
  if (!state.eventEdited) {
    const name = workspace.events.includes(state.event) ? state.event : (workspace.events[0] ?? "");
    await files.openEvent("");
    await attempt(() => files.openEvent(name));
  }
  showAll();
  refreshSoon(0);
});
