// Wires the page together: each action changes the state, and the page is then drawn from it.

import { action, attempt } from "./actions.js";
import { catchUp } from "./conflicts.js";
import { byId, download, fillIfChanged, notify } from "./dom.js";
import { takeFiles } from "./dropping.js";
import { needAllSaved, showEditions, wireEditions } from "./editions.js";
import { chooseKind, chooseNumbers, markFields, showForm } from "./form.js";
import { openEvent, showList, startEvent } from "./list.js";
import { messageItems } from "./messages.js";
import { showPreview } from "./preview.js";
import { showReport } from "./proofread.js";
import { wireReview } from "./review.js";
import { editor, showRules, wireRules } from "./rules.js";
import { createWorkspace, mayLeaveEvent, saveEvent, stem } from "./saving.js";
import { hasRuleEdits, isEventEdited, latest, loadWorkspace, remember, request, restore, shownDocument, state, workspace } from "./state.js";
import { wireTable } from "./table.js";
import { t, translatePage } from "./texts.js";

const TYPING_PAUSE = { rules: 60, other: 200 };
const HEARTBEAT = 5000;

let reply = {};
let wanted = 0; // counts the changes, so that a reply to an earlier state is dropped
let isRefreshing = false;
let due = 0;

function showFrame() {
  translatePage();
  for (const tab of document.querySelectorAll("[role=tab]")) {
    const isChosen = state[tab.dataset.key] === tab.dataset.value;
    Object.assign(tab, { ariaSelected: String(isChosen), tabIndex: isChosen ? 0 : -1 });
    if (tab.dataset.key === "side") byId(`${tab.dataset.value}-panel`).hidden = !isChosen;
  }
  const isList = state.screen === "list";
  const name = isList ? workspace.root.split(/[\\/]/).at(-1) : state.event || t("new_event");
  const unsaved = [isEventEdited() && t("event_unsaved"), hasRuleEdits() && t("rules_unsaved")].filter(Boolean);
  document.title = `${unsaved.length > 0 ? "• " : ""}${name} – ecrules`;
  byId("list").hidden = !isList;
  byId("work").hidden = byId("to-list").hidden = isList;
  byId("save").hidden = isList || state.side === "rules";
  byId("save-rules").hidden = isList || state.side !== "rules";
  byId("no-workspace").hidden = workspace.is_workspace;
  byId("upgrade-due").hidden = !workspace.upgrade_is_due || !(isList || state.side === "rules");
  byId("place").textContent = name;
  byId("save-state").textContent = unsaved.join(" · ") || (workspace.is_workspace && (isList || state.saved) ? t("all_saved") : "");
  byId("save-state").className = unsaved.length > 0 ? "chip notable" : "quiet";
  for (const id of ["speaks", "language", "numbers"]) byId(id).value = state[id];
  showRules();
  showReport();
  remember();
}

function showReply() {
  const ruleMessages = reply.rule_messages ?? [];
  const all = reply.preview?.messages ?? reply.messages ?? [];
  const general = markFields(all);
  const broken = state.side !== "rules" && reply.stale === "rules" ? ruleMessages : [];
  const shown = [...broken, ...(state.side === "event" ? general : all)];
  editor.mark(ruleMessages);
  fillIfChanged(byId("messages"), [shown, state.speaks], () => messageItems(shown));
  fillIfChanged(byId("rule-messages"), [ruleMessages, state.speaks], () => messageItems(ruleMessages));
  byId("stale").hidden = !(reply.stale && latest.preview);
  byId("stale").textContent = reply.stale ? t(`stale_${reply.stale}`) : "";
  byId("output").classList.toggle("stale", Boolean(reply.stale));
  showPreview(latest.preview);
}

function showAll() {
  showFrame();
  if (state.screen === "list") return showList();
  showForm();
  showReply();
}

// One request at a time, so that fast typing builds no queue on the server.
async function refresh() {
  let answered = -1;
  while (answered !== wanted) {
    while (Date.now() < due) await new Promise((resolve) => setTimeout(resolve, due - Date.now()));
    answered = wanted;
    const defers_advice = hasRuleEdits();
    const answer = await request("drafts/show", { defers_advice }).catch(({ messages, stopped }) => (stopped ? reply : { messages, stale: "input" }));
    if (answer.shown && answer.shown.rules !== workspace.rules_version && answer !== reply) {
      const before = workspace.rules_version;
      await loadWorkspace().catch(() => {});
      if (before !== workspace.rules_version && answered === wanted) notify(t("reloaded", "rules/"));
    }
    if (answered !== wanted || answer === reply) continue;
    const awaitsAdvice = defers_advice && answer.stale !== "rules";
    // The earlier warnings stay until the new ones come, so that the list does not flicker.
    const earlierWarnings = (reply.rule_messages ?? []).filter(({ severity }) => severity !== "error");
    reply = awaitsAdvice ? { ...answer, rule_messages: earlierWarnings } : answer;
    latest.preview = reply.preview ?? latest.preview;
    latest.shown = reply.shown ?? latest.shown;
    workspace.kinds = reply.kinds ?? workspace.kinds;
    editor.names = reply.names ?? editor.names;
    showAll();
    if (awaitsAdvice) await showAdvice(answered);
  }
}

// Warnings on edited rules take as long to find as the preview, which therefore comes first.
async function showAdvice(answered) {
  const advice = await request("drafts/advise").catch(() => null);
  if (!advice || answered !== wanted) return;
  reply = { ...reply, ...advice };
  showReply();
}

function refreshSoon(delay) {
  wanted += 1;
  due = Date.now() + delay;
  if (state.screen === "list") latest.shown = { rules: workspace.rules_version };
  if (isRefreshing || state.screen === "list") return;
  isRefreshing = true;
  byId("output").ariaBusy = "true";
  latest.settled = refresh().finally(() => {
    isRefreshing = false;
    byId("output").ariaBusy = "false";
  });
}

function onChange() {
  if (!latest.preview) reply = { rule_messages: reply.rule_messages, messages: reply.preview ? [] : reply.messages };
  showAll();
  refreshSoon(0);
  if (state.screen === "work" && state.side === "editions") showEditions();
}

async function downloadShown(route, ending, extra) {
  await latest.settled;
  download(await request(`drafts/${route}`, extra), `${stem(state.event) || "draft"}${ending}`);
}

function wireDownloads() {
  for (const format of ["docx", "pdf"]) {
    byId(`download-${format}`).onclick = action(() => downloadShown("document", `-${shownDocument()}.${state.language}.${format}`, { format }));
  }
  byId("download-xlsx").onclick = action(() => downloadShown("workbook", "-adjustments.xlsx"));
  byId("download-zip").onclick = action(async () => (await needAllSaved()) && downloadShown("pack", ".zip"));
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

function wireFiles() {
  for (const id of ["upload", "proofread-file"]) {
    byId(id).onchange = action(({ target }) => {
      const files = [...target.files];
      target.value = ""; // so that the same files can be picked again
      return takeFiles(files);
    });
    byId(`${id}-button`).onclick = () => byId(id).click();
  }
  for (const type of ["dragover", "dragleave", "drop"]) {
    const onDrag = (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.toggle("dropping", type === "dragover");
      if (type === "drop") action(() => takeFiles([...event.dataTransfer.files]))();
    };
    document.addEventListener(type, onDrag, { capture: true });
  }
}

function wireControls() {
  for (const id of ["product_list", "sheet", "decimal", "template"]) {
    byId(id).onchange = action(({ target }) => (state.inputs[id] = target.value));
  }
  byId("sheet").oninput = ({ target }) => (state.inputs.sheet = target.value);
  byId("language").onchange = action(({ target }) => (state.language = target.value));
  byId("speaks").onchange = action(({ target }) => {
    state.speaks = target.value;
    return loadWorkspace();
  });
  byId("numbers").onchange = action(({ target }) => chooseNumbers(target.value));
  byId("kind").onchange = action(({ target }) => chooseKind(target.value));
  byId("save").onclick = action(saveEvent);
  byId("create").onclick = action(createWorkspace);
  byId("new-event").onclick = action(async () => (await mayLeaveEvent()) && startEvent());
  byId("to-list").onclick = action(async () => {
    if (!(await mayLeaveEvent())) return;
    state.screen = "list";
    await catchUp();
  });
  byId("to-rules").onclick = action(async () => {
    const name = state.event || workspace.events.find((each) => each.step !== "mend_event")?.file;
    if (name) await openEvent(name);
    else startEvent();
    state.side = "rules";
  });
}

function reveal(change) {
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  Object.assign(state, change);
  showAll();
}

function wireEvents() {
  const on = (type, listener) => document.addEventListener(type, listener);
  on("changed", onChange);
  on("typed", () => {
    showFrame();
    refreshSoon(TYPING_PAUSE[state.side] ?? TYPING_PAUSE.other);
  });
  on("open-rule", ({ detail }) => {
    reveal({ side: "rules", ruleFile: detail.file });
    editor.goTo(detail.line);
  });
  on("open-control", ({ detail }) => {
    const control = byId(detail);
    reveal({ side: control.matches("button") ? "rules" : "event" });
    control.closest("details")?.setAttribute("open", "");
    control.focus();
    if (control.matches("button")) control.click();
  });
  on("keydown", (event) => {
    if (event.key !== "s" || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (state.screen === "list" || document.querySelector("dialog")) return;
    byId(state.side === "rules" ? "save-rules" : "save").click();
  });
  // An open dialog asks about the state as it was, and the server checks that.
  const onReturn = () => document.querySelector("dialog") || !byId("working").hidden || action(catchUp)();
  window.addEventListener("focus", onReturn);
  window.addEventListener("beforeunload", (event) => (isEventEdited() || hasRuleEdits()) && event.preventDefault());
  setInterval(async () => {
    const wasStopped = !byId("stopped").hidden;
    const isThere = await fetch("style.css", { method: "HEAD" }).then(Boolean, () => false);
    byId("stopped").hidden = isThere;
    if (isThere && wasStopped) onReturn();
  }, HEARTBEAT);
}

translatePage();
document.addEventListener("reachable", ({ detail }) => (byId("stopped").hidden = detail));
await attempt(async () => {
  await loadWorkspace();
  restore();
  const parts = [wireRules, wireReview, wireEditions, wireTable, wireTabs, wireControls, wireDownloads, wireFiles, wireEvents];
  for (const wire of parts) wire();
  await action(catchUp)();
});
