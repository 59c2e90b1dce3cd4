// The page's state, and the requests that carry it. A tab keeps its edits over a reload, and shares none.

const isGerman = navigator.language.startsWith("de");
const PREFERENCES = ["speaks", "language", "numbers"];

export const noInputs = () => ({ inventory: [], product_list: "", decimal: "", sheet: "", template: "" });
export const wholeTable = () => ({ search: "", product: "", status: "", changed: false, sort: "", descending: false, page: 0 });

export const state = {
  screen: "list",
  side: "event",
  view: "circular",
  speaks: isGerman ? "de" : "en",
  language: "de",
  numbers: isGerman ? "," : ".",
  by: "",
  ruleFile: "",
  edits: {}, // unsaved rule texts by file
  bases: {}, // the version of each file that its edit started from
  event: "",
  saved: null, // the event as it was opened: values, inputs and version
  values: {},
  parked: {}, // terms of a kind that was chosen before
  inputs: noInputs(),
  query: wholeTable(),
};

// What the server last said about the files, and about the state above.
export const workspace = {};
export const latest = { preview: null, shown: {}, settled: Promise.resolve() };

const filled = (values) => Object.entries(values).filter(([, text]) => text.trim()).sort();
export const fingerprint = ({ values, inputs }) => JSON.stringify([filled(values), Object.entries(inputs).sort()]);
export const hasRuleEdits = () => Object.keys(state.edits).length > 0;
export const shownDocument = () => (state.view === "result" ? "result" : "circular");

export function isEventEdited() {
  const blank = { values: { kind: state.values.kind ?? "" }, inputs: noInputs() };
  return fingerprint(state) !== fingerprint(state.saved ?? blank);
}

const key = () => `ecrules-2:${workspace.root}`;

export function restore() {
  for (const storage of [localStorage, sessionStorage]) Object.assign(state, JSON.parse(storage.getItem(key()) ?? "{}"));
}

export function remember() {
  try {
    localStorage.setItem(key(), JSON.stringify(state, PREFERENCES));
    sessionStorage.setItem(key(), JSON.stringify(state));
  } catch {
    // The storage is full. The warning on leaving still guards the edits.
  }
}

export const emit = (type, detail) => document.dispatchEvent(new CustomEvent(type, { detail }));

export class Refusal extends Error {
  constructor({ messages = [], conflict = "", stopped = false }) {
    super("refused");
    Object.assign(this, { messages, conflict, stopped });
  }
}

export async function post(path, body) {
  const response = await fetch(`/api/${path}`, { method: "POST", headers: { "X-Workbench": "1" }, body }).catch(() => null);
  emit("reachable", Boolean(response));
  if (!response) throw new Refusal({ stopped: true });
  const isJson = response.headers.get("content-type") === "application/json";
  if (response.ok) return isJson ? response.json() : response.blob();
  throw new Refusal(isJson ? await response.json() : {});
}

export function request(name, extra = {}) {
  const shown = { ...latest.shown, event: state.saved?.version ?? null };
  return post(name, JSON.stringify({ ...state, shown, document: shownDocument(), ...extra }));
}

export async function loadWorkspace() {
  Object.assign(workspace, await request("events/overview"));
}

export function adopt(name, opened) {
  if (name !== state.event || !opened) {
    Object.assign(state, { parked: {}, query: wholeTable() });
    latest.preview = null;
  }
  const { values, inputs } = structuredClone(opened ?? { values: {}, inputs: noInputs() });
  Object.assign(state, { event: name, saved: opened, values, inputs });
}
