// The first screen: the events with their next step.

import { action } from "./actions.js";
import { ask, button, byId, element, fillIfChanged, grid, paragraph } from "./dom.js";
import { fieldLabel, kindLabel } from "./form.js";
import { messageList } from "./messages.js";
import { askEventName, freeName, mayLeaveEvent, needWorkspace, stem } from "./saving.js";
import { adopt, loadWorkspace, request, state, workspace } from "./state.js";
import { day, moment, t } from "./texts.js";

const EDITION_STEPS = ["settle_conflict", "announce", "approve", "update", "issue_result", "correct", "done", "cancelled"];

export function stepText({ step, edition, awaited, kind, last_cum_date, rejected, is_replaceable }) {
  const what = awaited.map((name) => fieldLabel(name, kind)).join(", ") || t("kind_result");
  const key = is_replaceable && ["update", "correct"].includes(step) ? "step_replace" : `step_${step}`;
  const text = t(key, edition, what, day(last_cum_date));
  return rejected ? t("after_rejection", rejected, text) : text;
}

async function mendFile(name, messages) {
  const { text, version } = await request("events/text", { name });
  const area = element("textarea", { value: text, rows: 16, ariaLabel: name, spellcheck: false });
  if ((await ask(t("mend_file", name), [messageList(messages), area], ["cancel", "save"])) !== "save") return false;
  await request("events/save_text", { name, version, file: area.value });
  await loadWorkspace();
  return true;
}

export async function openEvent(name, side = "event") {
  if (name !== state.event) {
    if (!(await mayLeaveEvent())) return;
    try {
      adopt(name, await request("events/open", { name }));
    } catch (refusal) {
      if (!refusal.messages?.length) throw refusal;
      return (await mendFile(name, refusal.messages)) && openEvent(name);
    }
  }
  Object.assign(state, { screen: "work", side });
}

export function startEvent(values = {}, inputs = {}) {
  adopt("", null);
  Object.assign(state, { screen: "work", side: "event", values: { kind: workspace.kinds[0].name, ...values } });
  Object.assign(state.inputs, inputs);
}

async function copyEvent(file) {
  const name = (await needWorkspace()) && (await askEventName(t("copy"), freeName(file.replace(/\.toml$/i, ""))));
  if (!name) return;
  const { values, inputs } = await request("events/open", { name: file });
  await request("events/save", { name, values, inputs, version: null });
  await loadWorkspace();
}

async function renameEvent(file) {
  const name = (await needWorkspace()) && (await askEventName(t("rename"), file));
  if (!name || name === file) return;
  await request("events/rename", { event: file, name });
  if (state.event === file) adopt("", null);
  await loadWorkspace();
}

async function deleteEvent(file) {
  if (!(await needWorkspace())) return;
  if ((await ask(t("delete_it", file), t("delete_note"), ["cancel", "delete"])) !== "delete") return;
  await request("events/delete", { name: file });
  if (state.event === file) adopt("", null);
  await loadWorkspace();
}

function eventRow(each) {
  const open = (side) => action(() => openEvent(each.file, side));
  const tools = Object.entries({ copy: copyEvent, rename: renameEvent, delete: deleteEvent });
  return [
    button(each.company || stem(each.file), open("event"), "link name"),
    kindLabel(each.kind),
    day(each.ex_date),
    button(stepText(each), open(each.rejected || EDITION_STEPS.includes(each.step) ? "editions" : "event"), `link ${each.step}`),
    element("span", { className: "quiet" }, each.file),
    element("div", { className: "tools" }, tools.map(([key, work]) => button(t(key), action(() => work(each.file))))),
  ];
}

function deletedRow({ name, version, time }) {
  const restore = action(() => request("events/restore", { name, version }).then(loadWorkspace));
  return [name, moment(time), button(t("restore"), restore)];
}

export function showList() {
  const { events, deleted, kinds } = workspace;
  fillIfChanged(byId("events"), [events, deleted, kinds, state.speaks], () => [
    events.length > 0
      ? grid([t("company"), t("kind"), t("ex_day"), t("next_step"), t("file"), ""], events.map(eventRow))
      : paragraph(t("no_events")),
    deleted.length > 0 &&
      element("details", {}, element("summary", {}, t("deleted")), grid([t("file"), "", ""], deleted.map(deletedRow))),
  ]);
}
