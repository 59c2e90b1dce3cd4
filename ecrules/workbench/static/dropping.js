// Takes the files that are dropped or picked. All questions come first, so that Cancel leaves everything as it was.

import { ask, bullets, byId, element, labelled, paragraph, setOptions } from "./dom.js";
import { faultOf, purposeOf, underName } from "./files.js";
import { openEvent, startEvent } from "./list.js";
import { proofread } from "./proofread.js";
import { mayLeaveEvent, stem } from "./saving.js";
import { emit, loadWorkspace, post, state, workspace } from "./state.js";
import { t } from "./texts.js";

class Cancelled extends Error {}

const names = (files) => files.map((file) => file.name);

async function answer(title, content, keys) {
  const key = await ask(title, content, ["cancel", ...keys]);
  if (!keys.includes(key)) throw new Cancelled();
  return key;
}

async function choose(title, content, label, options) {
  const select = setOptions(element("select"), options, options[0][0]);
  await answer(title, [content, labelled(label, select)], ["ok"]);
  return select.value;
}

async function chooseEvent(files) {
  const events = workspace.events.map(({ file, company }) => [file, `${company || stem(file)} (${file})`]);
  const name = await choose(t("which_event"), bullets(names(files)), t("event"), [["", t("new_event")], ...events]);
  if (name) await openEvent(name);
  else if (await mayLeaveEvent()) startEvent();
  if (state.screen === "list") throw new Cancelled();
  emit("changed");
}

async function sortByPurpose(files) {
  const sorted = { inventory: [], product_list: [], template: [], circular: [], word: [] };
  const faults = [];
  for (const file of files) {
    try {
      sorted[await purposeOf(file)].push(file);
    } catch (error) {
      faults.push(underName(file, faultOf(error)));
    }
  }
  if (faults.length === files.length) {
    await ask(t("unusable"), faults);
    throw new Cancelled();
  }
  if (faults.length > 0) await answer(t("partly_unusable"), faults, ["use_others"]);
  return sorted;
}

async function purposeOfWord(file) {
  const { template } = state.inputs;
  const notes = [paragraph(t("word_note")), template && paragraph(t("word_replaces", template))];
  const key = await answer(t("word_purpose", file.name), notes, ["use_as_template", "proofread"]);
  return key === "proofread" ? "circular" : "template";
}

// For a field that holds a single file.
async function onlyOne(field, files) {
  if (files.length < 2) return files;
  const options = files.map((file, position) => [String(position), file.name]);
  return [files[await choose(t("which_file"), paragraph(t("only_one")), t(field), options)]];
}

async function confirmReplacing(field, file) {
  const present = state.inputs[field];
  if (file && present) await answer(t(`replace_${field}`), t("replace_note", present, file.name), ["replace"]);
}

async function addsToInventory(tables) {
  const { inventory } = state.inputs;
  if (tables.length === 0 || inventory.length === 0) return false;
  const content = [paragraph(t("inventory_so_far")), bullets(inventory), paragraph(t("inventory_new")), bullets(names(tables))];
  return (await answer(t("replace_or_add"), content, ["replace", "add"])) === "add";
}

async function makePlan(files) {
  const { word, ...plan } = await sortByPurpose(files);
  for (const file of word) plan[await purposeOfWord(file)].push(file);

  // The field holds one file, but an inventory may hold any number of replies that list products.
  const areReplies = plan.product_list.length > 1 && plan.product_list.every((file) => /\.json$/i.test(file.name));
  if (areReplies) plan.inventory.push(...plan.product_list.splice(0));

  plan.product_list = await onlyOne("product_list", plan.product_list);
  await confirmReplacing("product_list", plan.product_list[0]);
  plan.template = await onlyOne("template", plan.template);
  // The question on a Word file has already named the template that it replaces.
  if (!word.includes(plan.template[0])) await confirmReplacing("template", plan.template[0]);
  plan.adds = await addsToInventory(plan.inventory);
  return plan;
}

// The names that the files get in the workspace, by field, and what kept the others out.
async function store(plan) {
  const stored = { inventory: [], product_list: [], template: [] };
  const faults = [];
  for (const field of Object.keys(stored)) {
    for (const file of plan[field]) {
      try {
        const { name } = await post(`upload?name=${encodeURIComponent(file.name)}`, file);
        stored[field].push(name);
      } catch (error) {
        faults.push(underName(file, faultOf(error)));
      }
    }
  }
  await loadWorkspace();
  return { stored, faults };
}

function fillFields(stored, adds) {
  const { inputs } = state;
  if (stored.inventory.length > 0) inputs.inventory = [...new Set([...(adds ? inputs.inventory : []), ...stored.inventory])];
  inputs.product_list = stored.product_list[0] ?? inputs.product_list;
  inputs.template = stored.template[0] ?? inputs.template;
  // A decimal mark or a sheet that was set for other files holds for the new ones too, so it must be seen.
  const isWorthSeeing = stored.product_list[0] || stored.template[0] || inputs.decimal || inputs.sheet;
  if (isWorthSeeing) byId("reading").open = true;
  state.side = "event";
}

async function giveToEvent(files) {
  const { event } = state;
  const plan = await makePlan(files);
  const { stored, faults } = await store(plan);
  if (faults.length > 0) await ask(t("not_stored"), faults);
  if (state.event !== event) return ask(t("did_not_work"), [paragraph(t("event_left")), bullets(names(files))]);
  if (Object.values(stored).flat().length > 0) fillFields(stored, plan.adds);
  if (plan.circular.length === 0) return;
  state.side = "proofread";
  emit("changed");
  await proofread(plan.circular);
}

async function take(files) {
  try {
    if (state.screen === "list") await chooseEvent(files);
    await (state.side === "proofread" ? proofread(files) : giveToEvent(files));
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
  }
}

let earlier = Promise.resolve();

export async function takeFiles(files) {
  if (files.length === 0) return;
  // An open dialog asks about the event as it was.
  if (document.querySelector("dialog")) return ask(t("not_taken"), [paragraph(t("answer_first")), bullets(names(files))]);
  // Drops take turns, so that the second one sees the inventory of the first.
  const turn = earlier.then(() => take(files));
  earlier = turn.catch(() => {});
  await turn;
}
