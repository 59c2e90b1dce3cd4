// Saving the open event. The rules are saved apart from it, in rules.js.

import { ask, askText } from "./dom.js";
import { adopt, emit, fingerprint, isEventEdited, latest, loadWorkspace, request, state, workspace } from "./state.js";
import { t } from "./texts.js";

export const stem = (name) => name.split("/").at(-1).replace(/\.toml$/i, "");

export async function askEventName(title, proposal) {
  const name = await askText(title, t("file_name"), proposal);
  return !name || /\.toml$/i.test(name) ? name : `${name}.toml`;
}

export function freeName(base) {
  const taken = [...workspace.events.map((each) => each.file), ...workspace.deleted.map((each) => each.name)];
  let name = `${base}.toml`;
  for (let number = 2; taken.includes(name); number++) name = `${base}-${number}.toml`;
  return name;
}

export async function needWorkspace() {
  if (workspace.is_workspace) return true;
  if ((await ask(t("create"), t("example"), ["cancel", "create"])) !== "create") return false;
  await createWorkspace();
  return true;
}

export async function createWorkspace() {
  await request("create");
  await loadWorkspace();
  // The example's files are on disk now, with other versions.
  emit("changed");
  await latest.settled;
}

export async function writeEvent(name, version) {
  const sent = fingerprint(state);
  const saved = await request("events/save", { name, version });
  state.event = name;
  // What was typed while the request was under way stays, as an unsaved edit.
  if (fingerprint(state) === sent) adopt(name, saved);
  else state.saved = saved;
  await loadWorkspace();
  return true;
}

export async function saveEventAs() {
  const words = (state.values.company ?? "").toLowerCase().match(/[\p{L}\d]+/gu) ?? [t("event").toLowerCase()];
  const name = await askEventName(t("save_as_new"), freeName(words.join("-").slice(0, 60)));
  return Boolean(name) && writeEvent(name, null);
}

// Whether the event is saved afterwards.
export async function saveEvent() {
  if (!(await needWorkspace())) return false;
  if (!state.saved) return saveEventAs();
  const was = state.saved.values;
  if (["company", "isin"].some((key) => was[key] && was[key] !== state.values[key]?.trim())) {
    const note = t("other_company_note", state.event, [was.company, was.isin].filter(Boolean).join(", "));
    const answer = await ask(t("other_company"), note, ["cancel", "change_this", "save_as_new"]);
    if (answer !== "change_this") return answer === "save_as_new" && saveEventAs();
  }
  return writeEvent(state.event, state.saved.version);
}

export async function mayLeaveEvent() {
  if (!isEventEdited()) return true;
  const answer = await ask(t("event_unsaved"), state.values.company || state.event, ["cancel", "discard", "save"]);
  if (answer === "discard") adopt(state.event, state.saved);
  return answer === "discard" || (answer === "save" && saveEvent());
}

export async function needSavedEvent() {
  if (state.saved && !isEventEdited()) return true;
  return (await ask(t("event_unsaved"), t("save_first"), ["cancel", "save"])) === "save" && saveEvent();
}
