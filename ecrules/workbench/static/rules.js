// Rule work: editing, tests, saving after a look at the effects, and upgrades.

import { action, attempt } from "./actions.js";
import { changeTable } from "./changes.js";
import { ask, askText, button, byId, changedLines, element, fill, fillIfChanged, grid, labelled, notify, paragraph, setOptions } from "./dom.js";
import { Editor } from "./editor/index.js";
import { messageList } from "./messages.js";
import { needWorkspace } from "./saving.js";
import { emit, hasRuleEdits, latest, loadWorkspace, request, state, workspace } from "./state.js";
import { moment, t } from "./texts.js";

export let editor;
let tested = null; // the last run of the tests, with the texts that it ran on

const savedText = (file) => workspace.rules[file]?.text;
const shownText = (file) => state.edits[file] ?? savedText(file) ?? "";
const heading = (text) => element("h3", {}, text);
const ruleTexts = () => JSON.stringify([workspace.rules_version, state.edits]);
const isDraft = (message) => message.hint_parts.some((part) => part.control === "changed_drafts");

function onEdit(text) {
  const file = state.ruleFile;
  if (!(file in state.edits)) state.bases[file] = workspace.rules[file]?.version ?? null;
  state.edits[file] = text;
  if (text === savedText(file)) delete state.edits[file];
  emit("typed");
}

// After the page itself has changed the rule files.
export async function reload() {
  await loadWorkspace();
  emit("changed");
  await latest.settled;
}

async function runTests() {
  const texts = ruleTexts();
  tested = { texts, ...(await request("test")) };
  showRules();
  return tested;
}

const testCount = ({ passed, failed }) => t("test_count", passed, failed.length);
const failures = ({ failed }) => failed.map(({ name, messages }) => [paragraph(name, "name"), messageList(messages)]);

async function effects() {
  const { editions, sentences, figures, more } = await request("rules/effects");
  return [paragraph(t("editions_compared", editions)), editions > 0 && changeTable([...sentences, ...figures], more)];
}

// Fills in while the dialog is open.
function later(work) {
  const node = element("div", {}, t("working"));
  const shown = work().catch((refusal) => messageList(refusal.messages ?? []));
  return { node, done: shown.then((content) => fill(node, content)) };
}

export async function saveRules() {
  if (!(await needWorkspace())) return false;
  const { lines, messages } = await request("rules/changes");
  const content = Object.entries(lines).map(([file, changed]) => [heading(file), changedLines(changed)]);
  const key = messages.length > 0 ? "save_broken" : "save_rules";
  const pending = [];
  if (messages.length > 0) content.unshift(paragraph(t("broken_note"), "bad"), messageList(messages));
  else {
    const summary = (run) => element("details", {}, element("summary", {}, testCount(run)), failures(run));
    const past = later(effects);
    const tests = later(async () => summary(tested?.texts === ruleTexts() ? tested : await runTests()));
    content.push(heading(t("tests")), tests.node, heading(t("past_editions")), past.node);
    pending.push(tests.done, past.done);
  }
  // For rules with errors, the main button is the one that keeps the good ones.
  const answer = ask(t("save_rules_title"), content, messages.length > 0 ? [key, "cancel"] : ["cancel", key]);
  const save = [...document.querySelectorAll(`dialog button[value=${key}]`)].at(-1);
  save.disabled = true;
  Promise.all(pending).then(() => (save.disabled = false));
  if ((await answer) !== key) return false;
  const wasTested = tested?.texts === ruleTexts();
  await request("rules/save", { accept: messages.length > 0 });
  await loadWorkspace();
  state.edits = {};
  if (wasTested) tested.texts = ruleTexts();
  emit("changed");
  await latest.settled;
  return true;
}

export async function needSavedRules() {
  if (!hasRuleEdits()) return true;
  const content = [paragraph(t("rules_first")), Object.keys(state.edits).join(", ")];
  const answer = await ask(t("rules_unsaved"), content, ["cancel", "discard_edits", "save_rules"]);
  if (answer !== "discard_edits") return answer === "save_rules" && saveRules();
  state.edits = {};
  await reload();
  return true;
}

// Resolves to the ticked ones, in the form in which the server takes choices.
async function pick(title, intro, items, key, checked) {
  const boxes = items.map(() => element("input", { type: "checkbox", checked }));
  const content = items.map(([name, detail], n) => [element("label", { className: "name" }, boxes[n], name), detail]);
  if ((await ask(title, [intro, content], ["cancel", key])) !== key) return null;
  return Object.fromEntries(items.filter((_, n) => boxes[n].checked).map(([name]) => [name, true]));
}

async function approveDrafts() {
  if (!((await needWorkspace()) && (await needSavedRules()))) return;
  const { failed } = tested?.texts === ruleTexts() ? tested : await runTests();
  const changes = ({ message, hint }) => changedLines([message, ...hint.split("\n").slice(1).map((line) => line.trim())]);
  const items = failed.map(({ name, messages }) => [name, messages.filter(isDraft).map(changes)]);
  const changed = items.filter(([, drafts]) => drafts.length > 0);
  if (changed.length === 0) return ask(t("changed_drafts"), t("no_change"));
  const choices = await pick(t("changed_drafts"), paragraph(t("drafts_legend")), changed, "approve_drafts", true);
  if (choices) await request("rules/approve_drafts", { choices }).then(runTests);
}

async function confirmTexts() {
  if ((await request("rules/flagged")).texts.length === 0) return ask(t("flagged"), t("no_flagged"));
  if (!((await needWorkspace()) && (await needSavedRules()))) return;
  const { texts } = await request("rules/flagged");
  const items = texts.map(({ place, reason, words }) => [place, [paragraph(reason, "quiet"), words.map((each) => paragraph(each))]]);
  const choices = await pick(t("flagged"), "", items, "confirm_texts", false);
  if (choices) await request("rules/confirm", { choices }).then(reload);
}

async function restoreVersion() {
  const name = state.ruleFile;
  const { versions } = await request("rules/versions", { name });
  if (versions.length === 0) return ask(t("versions"), t("no_versions"));
  const options = versions.map(({ version, time }) => [version, t("replaced_at", moment(time))]);
  const [choice, changes] = [setOptions(element("select"), options, options[0][0]), element("div")];
  const chosen = () => request("rules/version", { name, version: choice.value });
  choice.onchange = () => attempt(async () => fill(changes, changedLines((await chosen()).lines)));
  await choice.onchange();
  const content = [labelled(name, choice), paragraph(t("restore_note")), changes];
  if ((await ask(t("versions"), content, ["cancel", "restore"])) === "restore") editor.replace((await chosen()).text);
}

async function upgrade() {
  if (!(await needSavedRules())) return;
  const choices = {};
  let plan = await request("rules/upgrade", { choices });
  while (plan.choices.length > 0) {
    const { name } = plan.choices[0];
    const rows = plan.choices.filter((each) => each.name === name).map(({ mine, theirs }) => [mine, theirs]);
    const both = grid([t("yours"), t("releases")], rows.map((pair) => pair.map((text) => element("pre", {}, text))));
    const answer = await ask(t("both_changed", name), both, ["cancel", "take_release", "keep_mine"]);
    if (answer !== "keep_mine" && answer !== "take_release") return;
    choices[name] = answer === "keep_mine";
    plan = await request("rules/upgrade", { choices });
  }
  if ((await ask(t("upgrade"), element("pre", {}, plan.report), ["cancel", "upgrade"])) !== "upgrade") return;
  await request("rules/upgrade", { choices, accept: true });
  await reload();
  const undo = action(async () => {
    if (!(await needSavedRules())) return;
    await request("rules/undo_upgrade").then(reload);
    byId("notice").hidden = true;
  });
  notify(t("upgraded"), " ", button(t("undo_upgrade"), undo));
}

async function newFile() {
  const name = await askText(t("new_file"), t("file_name"), "rules/house.ecr");
  if (!name) return;
  if (!/^rules\/[^.].*\.ecr$/.test(name)) return ask(t("did_not_work"), t("bad_rule_name"));
  state.ruleFile = name;
  if (!(name in workspace.rules || name in state.edits)) onEdit("");
}

async function discardEdits() {
  if ((await ask(t("discard_edits"), state.ruleFile, ["discard", "cancel"])) !== "discard") return;
  delete state.edits[state.ruleFile];
  await loadWorkspace();
}

async function format() {
  const name = state.ruleFile;
  const { text } = await request("format", { name, edits: { [name]: shownText(name) } });
  if (name === state.ruleFile) editor.replace(text);
}

async function goToLine() {
  const line = Number(await askText(t("go_to_line"), t("go_to_line"), ""));
  if (line > 0) editor.goTo(line);
}

export function showRules() {
  const files = Object.keys({ ...workspace.rules, ...state.edits });
  if (!files.includes(state.ruleFile)) state.ruleFile = files[0] ?? "";
  const label = (file) => (file in state.edits ? "• " : "") + file.replace("rules/", "");
  setOptions(byId("rule-file"), files.map((file) => [file, label(file)]), state.ruleFile);
  byId("revert").disabled = !(state.ruleFile in state.edits);
  editor.show(state.ruleFile, shownText(state.ruleFile), t("rule_text"));
  byId("test-count").textContent = tested ? `${testCount(tested)} ${tested.texts === ruleTexts() ? "" : t("before_edit")}` : "";
  fillIfChanged(byId("test-results"), [tested?.failed, state.speaks], () => tested && failures(tested));
}

export function wireRules() {
  editor = new Editor(byId("editor"), workspace.keywords, onEdit);
  byId("rule-file").onchange = action(({ target }) => (state.ruleFile = target.value));
  const tools = {
    "save-rules": saveRules,
    "new-file": newFile,
    "revert": discardEdits,
    "format": format,
    "go-to-line": goToLine,
    "run-tests": runTests,
    "changed-drafts": approveDrafts,
    "flagged": confirmTexts,
    "versions": restoreVersion,
    "past-editions": async () => ask(t("past_editions"), await effects()),
    "upgrade": upgrade,
  };
  for (const [id, work] of Object.entries(tools)) byId(id).onclick = action(work);
}
