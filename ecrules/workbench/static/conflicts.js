// A file is no longer what the page shows: both versions are shown, and the user picks one.

import { ask, changedLines, element, grid, notify, paragraph } from "./dom.js";
import { fieldLabel } from "./form.js";
import { saveEventAs, writeEvent } from "./saving.js";
import { adopt, isEventEdited, loadWorkspace, request, state, workspace } from "./state.js";
import { moment, t } from "./texts.js";

const EITHER = ["cancel", "keep_mine", "take_saved"];
const isListed = () => workspace.events.some((each) => each.file === state.event);

function differences(mine, theirs) {
  const rows = (part, label) =>
    Object.keys({ ...mine[part], ...theirs[part] }).map((name) => [
      label(name),
      String(mine[part][name] ?? ""),
      String(theirs[part][name] ?? ""),
    ]);
  return [...rows("values", fieldLabel), ...rows("inputs", t)].filter(([, one, other]) => one !== other);
}

async function settleEvent() {
  await loadWorkspace();
  if (!isListed()) {
    const answer = await ask(t("gone", state.event), t("conflict_note"), ["discard", "save_as_new"]);
    if (answer === "save_as_new") await saveEventAs();
    if (answer !== "discard") return;
    state.screen = "list";
    return adopt("", null);
  }
  const theirs = await request("events/open", { name: state.event });
  const rows = differences(state, theirs);
  const table = rows.length > 0 ? grid(["", t("here"), t("on_disk")], rows) : t("no_change");
  const answer = await ask(t("conflict", state.event), [paragraph(t("conflict_note")), table], EITHER);
  if (answer === "take_saved") adopt(state.event, theirs);
  if (answer === "keep_mine") await writeEvent(state.event, theirs.version);
}

async function settleRules() {
  const now = await request("events/overview");
  const version = (file) => (file in state.edits ? state.bases[file] : workspace.rules[file].version);
  const files = Object.keys({ ...workspace.rules, ...state.edits }).filter(
    (file) => file in now.rules && now.rules[file].version !== version(file),
  );
  const mine = Object.fromEntries(files.map((file) => [file, state.edits[file] ?? workspace.rules[file].text]));
  if (files.length === 0) notify(t("reloaded", "rules/"));
  else {
    const { lines } = await request("rules/changes", { edits: mine });
    const both = files.map((file) => [element("h3", {}, file), changedLines(lines[file])]);
    const answer = await ask(t("conflict", files.join(", ")), [paragraph(t("conflict_note")), t("diff_legend"), both], EITHER);
    for (const file of files) {
      if (answer === "take_saved") delete state.edits[file];
      if (answer === "keep_mine") [state.edits[file], state.bases[file]] = [mine[file], now.rules[file].version];
    }
  }
  Object.assign(workspace, now);
}

export async function settleConflict(name) {
  if (name === state.event) return settleEvent();
  if (name.startsWith("rules/")) return settleRules();
  await loadWorkspace();
  await ask(t("conflict", name), t("file_changed", moment(workspace.tables[name] ?? workspace.templates[name])));
}

// Another tab or program may have changed the files while this tab was in the background.
export async function catchUp() {
  const before = workspace.rules_version;
  await loadWorkspace();
  if (before !== workspace.rules_version) notify(t("reloaded", "rules/"));
  if (!state.saved) return;
  if (!isListed() && state.screen === "list" && !isEventEdited()) return adopt("", null);
  if (!isListed()) return settleEvent();
  const { event: name, saved } = state;
  const theirs = await request("events/open", { name }).catch(() => saved);
  if (state.saved !== saved || theirs.version === saved.version) return;
  if (isEventEdited()) return settleEvent();
  const changes = differences(state, theirs).map(([label, was, now]) => ` ${label}: ${was || "–"} → ${now || "–"}.`);
  notify(t("reloaded", name), changes);
  adopt(name, theirs);
}
