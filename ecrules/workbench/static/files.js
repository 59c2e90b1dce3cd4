// Opening, saving, uploading and downloading.

import { ask, askName, element } from "./dom.js";
import { isEdited, loadWorkspace, post, remember, request, shownDocument, state, workspace } from "./state.js";

export async function openEvent(name) {
  const blank = { values: { kind: state.values?.kind ?? "" }, version: null };
  const { values, version } = name ? await request("open_event", { name }) : blank;
  Object.assign(state, { event: name, values, eventVersion: version, eventEdited: false, page: 0 });
}

export async function mayDiscardEvent() {
  const question = () => ask("Discard the changes to this event?", "They are not saved.", ["Discard", "Keep editing"]);
  return !state.eventEdited || (await question()) === "Discard";
}

export async function createWorkspace() {
  Object.assign(workspace, await request("create"));
}

// Resolves to the file's new version, or to null if the user keeps the file on disk.
async function saveFile(what, name, version) {
  try {
    return (await request(what, { name, version })).version;
  } catch (refusal) {
    if (!refusal.conflict) throw refusal;
    const title = version ? `${name} has changed on disk` : `${name} exists already`;
    const text = "Overwriting replaces the file on disk with your version. If you cancel, both stay as they are.";
    if ((await ask(title, text, ["Overwrite", "Cancel"])) !== "Overwrite") return null;
    return (await request(what, { name, overwrite: true })).version;
  }
}

export async function save() {
  if (!workspace.is_workspace) {
    const text = element("span", {}, "Saving needs a workspace. It will be made in ", element("code", {}, workspace.root));
    if ((await ask("Create a workspace?", text, ["Cancel", "Create"])) !== "Create") return;
    await createWorkspace();
  }
  try {
    for (const [name, text] of Object.entries(state.edits)) {
      const version = await saveFile("save_rules", name, state.editVersions[name]);
      if (!version) return;
      state.editVersions[name] = version;
      // What was typed while saving stays an edit.
      if (state.edits[name] === text) delete state.edits[name];
    }
    if (state.eventEdited) await saveEvent();
  } finally {
    await loadWorkspace();
    remember();
  }
}

async function saveEvent() {
  const words = `${state.values.ex_date ?? ""} ${state.values.company ?? "event"}`.toLowerCase();
  const name = state.event || (await askName("Save the event as", `${words.match(/[\p{L}\d]+/gu)?.join("-") ?? "event"}.toml`));
  const sent = JSON.stringify(state.values);
  const version = name && (await saveFile("save_event", name, state.eventVersion));
  if (version) Object.assign(state, { event: name, eventVersion: version, eventEdited: sent !== JSON.stringify(state.values) });
}

export async function upload(file) {
  const { name } = await post(`upload?name=${encodeURIComponent(file.name)}`, file);
  await loadWorkspace();
  Object.assign(state, { inventory: name, sheet: "", decimal: "", page: 0 });
}

export async function download(format) {
  if (format === "zip" && isEdited()) {
    const text = "A pack records the files that it was made from, so your changes must be saved first.";
    if ((await ask("Save and download?", text, ["Cancel", "Save and download"])) !== "Save and download") return;
    await save();
    if (isEdited()) return;
  }
  const href = URL.createObjectURL(await request("download", { format }));
  const name = format === "zip" ? "pack.zip" : `${shownDocument()}.${state.language}.${format}`;
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
