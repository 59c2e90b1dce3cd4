// The event form, built from the fields that the server derives from a kind's terms.

import { button, byId, element, fill, fillIfChanged, setOptions } from "./dom.js";
import { hintOf } from "./messages.js";
import { emit, state, workspace } from "./state.js";
import { moment, t, TEXTS } from "./texts.js";

const fieldsOf = (name) => workspace.kinds.find((kind) => kind.name === name)?.fields ?? [];
const inputs = () => document.querySelectorAll("#event-panel input[name]");
const own = (key) => (key in TEXTS ? t(key) : "");

export const kindLabel = (name) => workspace.kinds.find((kind) => kind.name === name)?.label ?? name;

export function fieldLabel(name, kind = state.values.kind) {
  if (name === "kind") return t("kind");
  return own(`label_${name}`) || (fieldsOf(kind).find((each) => each.name === name)?.label ?? name.replaceAll("_", " "));
}

function field({ name, help = "", placeholder = "", numeric, type }) {
  const id = `field-${name}`;
  const input = element("input", { id, name, inputMode: numeric ? "decimal" : "text", autocomplete: "off" });
  input.placeholder = type === "date" ? t("date_form") : type === "flag" ? own(placeholder) : placeholder.replace(".", state.numbers);
  input.setAttribute("aria-describedby", `${id}-note`);
  input.oninput = () => {
    state.values[name] = input.value;
    emit("typed");
  };
  Object.assign(input.dataset, { help: own(`help_${name}`) || help, numeric: numeric ? "yes" : "" });
  const note = element("small", { id: `${id}-note` }, input.dataset.help);
  return element("div", { className: "field" }, element("label", { htmlFor: id }, fieldLabel(name)), input, note);
}

function fileOptions(dates, chosen) {
  const names = Object.keys(dates).map((name) => [name, `${name} (${moment(dates[name])})`.replace(" ()", "")]);
  const lost = chosen && !(chosen in dates) ? [[chosen, `${chosen} (${t("missing_file")})`]] : [];
  return [["", t("none")], ...lost, ...names];
}

function inventoryChoice(chosen, position) {
  const select = element("select", { id: position ? `inventory-${position}` : "inventory", ariaLabel: t("inventory") });
  select.onchange = () => {
    state.inputs.inventory[position] = select.value;
    state.inputs.inventory = [...new Set(state.inputs.inventory.filter(Boolean))];
    emit("changed");
  };
  return setOptions(select, fileOptions(workspace.tables, chosen), chosen);
}

function showInputs() {
  const { inventory, product_list, template, decimal, sheet } = state.inputs;
  const another = ({ target }) => target.replaceWith(inventoryChoice("", inventory.length));
  fillIfChanged(byId("inventories"), [state.event, inventory, workspace.tables, state.speaks], () =>
    inventory.length > 0 ? [inventory.map(inventoryChoice), button(t("add_inventory"), another, "link")] : inventoryChoice("", 0),
  );
  setOptions(byId("product_list"), fileOptions(workspace.tables, product_list), product_list);
  setOptions(byId("template"), fileOptions(workspace.templates, template), template);
  byId("decimal").value = decimal;
  if (byId("sheet").value !== sheet) byId("sheet").value = sheet;
}

export function showForm() {
  showInputs();
  setOptions(byId("kind"), workspace.kinds.map((kind) => [kind.name, kind.label]), state.values.kind);
  const known = fieldsOf(state.values.kind);
  // A key that the kind lacks gets a field too, so that it can be emptied.
  const strangers = Object.keys(state.values).filter((name) => name !== "kind" && !known.some((f) => f.name === name));
  const fields = [...known, ...strangers.map((name) => ({ name }))];
  const groups = { keys: (each) => each.main && !each.term, terms: (each) => each.main && each.term, optional: (each) => !each.main };
  for (const [id, belongs] of Object.entries(groups)) {
    const members = fields.filter(belongs);
    fillIfChanged(byId(id), [members, state.speaks, state.numbers], () => members.map(field));
  }
  for (const input of inputs()) {
    const value = state.values[input.name] ?? "";
    if (input.value !== value) input.value = value;
  }
}

// Shows errors beside their fields, and returns the messages that have no field.
export function markFields(messages) {
  const beside = new Set();
  for (const input of inputs()) {
    const fault = messages.find((each) => each.field === input.name && each.severity === "error");
    const note = byId(`${input.id}-note`);
    const thousands = state.numbers === "," ? "." : ",";
    const isGrouped = input.dataset.numeric && input.value.includes(thousands);
    const remark = isGrouped ? t("read_as", input.value.replaceAll(thousands, "")) : input.dataset.help;
    const problem = fault && (input.value.trim() ? [fault.message, " — ", hintOf(fault)] : `${t("needed")} ${input.dataset.help}`);
    input.ariaInvalid = String(Boolean(fault));
    note.className = fault || isGrouped ? "error" : "";
    fill(note, problem || remark);
    if (fault) beside.add(fault);
    if (fault && byId("more").contains(input)) byId("more").open = true;
  }
  return messages.filter((each) => !beside.has(each));
}

// The terms that the new kind lacks are put aside, and come back with a kind that has them.
export function chooseKind(kind) {
  state.parked = { ...state.parked, ...state.values };
  const kept = fieldsOf(kind).filter(({ name }) => name in state.parked);
  state.values = { kind, ...Object.fromEntries(kept.map(({ name }) => [name, state.parked[name]])) };
}

export function chooseNumbers(mark) {
  if (mark === state.numbers) return;
  state.numbers = mark;
  const numeric = new Set(workspace.kinds.flatMap((kind) => kind.fields).filter((f) => f.numeric).map((f) => f.name));
  for (const values of [state.values, state.parked, state.saved?.values ?? {}]) {
    // A number in quotes is ambiguous in the file, and no choice here settles that.
    for (const name of Object.keys(values).filter((each) => numeric.has(each) && !values[each].startsWith('"'))) {
      values[name] = values[name].replace(/[.,]/g, (sign) => (sign === "." ? "," : "."));
    }
  }
}
