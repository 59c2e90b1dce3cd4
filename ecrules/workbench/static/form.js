// The event form, built from the fields that the server derives from a kind's terms.

import { byId, element, setOptions } from "./dom.js";
import { state } from "./state.js";

let kinds = [];
let built = "";

const fieldsOf = (name) => kinds.find((kind) => kind.name === name)?.fields ?? [];

function field({ name, label, help = "", placeholder = "", numeric }, onEdit) {
  const id = `field-${name}`;
  const input = element("input", { id, name, placeholder, inputMode: numeric ? "decimal" : "text", autocomplete: "off" });
  input.setAttribute("aria-describedby", `${id}-note`);
  input.oninput = () => {
    state.values[name] = input.value;
    onEdit();
  };
  Object.assign(input.dataset, { help, numeric: numeric ? "yes" : "" });
  const note = element("small", { id: `${id}-note` }, help);
  return element("div", { className: "field" }, element("label", { htmlFor: id }, label), input, note);
}

export function showForm(newKinds, onEdit) {
  kinds = newKinds ?? kinds;
  setOptions(byId("kind"), kinds.map((kind) => [kind.name, `${kind.label} (${kind.name})`]), state.values.kind);
  const known = fieldsOf(state.values.kind);
  // A key that the kind lacks gets a field too, so that it can be emptied.
  const strangers = Object.keys(state.values).filter((name) => name !== "kind" && !known.some((f) => f.name === name));
  const fields = [...known, ...strangers.map((name) => ({ name, label: name }))];
  if (built !== JSON.stringify(fields)) {
    built = JSON.stringify(fields);
    const fill = (id, belongs) => byId(id).replaceChildren(...fields.filter(belongs).map((f) => field(f, onEdit)));
    fill("keys", (each) => each.main && !each.term);
    fill("terms", (each) => each.main && each.term);
    fill("optional", (each) => !each.main);
  }
  for (const input of document.querySelectorAll("#event-panel input[name]")) {
    const value = state.values[input.name] ?? "";
    if (input.value !== value) input.value = value;
  }
}

// Shows errors beside their fields, and returns the messages that have no field.
export function markFields(messages) {
  const beside = new Set();
  for (const input of document.querySelectorAll("#event-panel input[name]")) {
    const fault = messages.find((each) => each.field === input.name && each.severity === "error");
    const note = byId(`${input.id}-note`);
    const thousands = state.numbers === "," ? "." : ",";
    const isGrouped = input.dataset.numeric && input.value.includes(thousands);
    const remark = isGrouped ? `Read as ${input.value.replaceAll(thousands, "")}` : input.dataset.help;
    const problem = fault && (input.value.trim() ? `${fault.message} — ${fault.hint}` : `Needed. ${input.dataset.help}`);
    input.ariaInvalid = String(Boolean(fault));
    note.className = fault || isGrouped ? "error" : "";
    note.textContent = problem || remark;
    if (fault) beside.add(fault);
    if (fault && byId("more").contains(input)) byId("more").open = true;
  }
  return messages.filter((each) => !beside.has(each));
}

export function chooseKind(kind) {
  const kept = fieldsOf(kind).filter(({ name }) => name in state.values);
  state.values = { kind, ...Object.fromEntries(kept.map(({ name }) => [name, state.values[name]])) };
}

export function chooseNumbers(mark) {
  if (mark === state.numbers) return;
  state.numbers = mark;
  for (const { name } of fieldsOf(state.values.kind).filter((each) => each.numeric && each.name in state.values)) {
    state.values[name] = state.values[name].replace(/[.,]/g, (sign) => (sign === "." ? "," : "."));
  }
}
