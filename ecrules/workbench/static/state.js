// The page's state, kept in the browser so that a reload loses no edit, and the requests that carry it.

export const state = {
  side: "event",
  view: "circular",
  language: "de",
  numbers: navigator.language.startsWith("de") ? "," : ".",
  ruleFile: "",
  edits: {}, // unsaved rule texts by file
  editVersions: {}, // the version of each file that its edit started from
  event: "",
  eventVersion: null,
  eventEdited: false,
  values: null,
  inventory: "",
  products: "",
  sheet: "",
  decimal: "",
  page: 0,
};

// What the server last said about the files.
export const workspace = {};

const key = () => `ecrules:${workspace.root}`;
export const isEdited = () => state.eventEdited || Object.keys(state.edits).length > 0;
export const shownDocument = () => (state.view === "result" ? "result" : "circular");

export function restore() {
  // Each tab keeps its own edits; a new tab starts from the last ones.
  Object.assign(state, JSON.parse(sessionStorage.getItem(key()) ?? localStorage.getItem(key()) ?? "{}"));
}

export function remember() {
  try {
    for (const storage of [sessionStorage, localStorage]) storage.setItem(key(), JSON.stringify(state));
    window.onbeforeunload = null;
  } catch {
    window.onbeforeunload = (event) => isEdited() && event.preventDefault();
  }
}

export class Refusal extends Error {
  constructor({ messages = [], conflict = "" }) {
    super("refused");
    Object.assign(this, { messages, conflict });
  }
}

export async function post(path, body) {
  const failure = (message, hint) => new Refusal({ messages: [{ severity: "error", message, hint }] });
  const response = await fetch(`/api/${path}`, { method: "POST", headers: { "X-Workbench": "1" }, body }).catch(() => {
    throw failure("the workbench does not answer", "start 'ecrules serve' again; your edits are kept");
  });
  const isJson = response.headers.get("content-type") === "application/json";
  if (response.ok) return isJson ? response.json() : response.blob();
  throw isJson ? new Refusal(await response.json()) : failure("the request failed", "see the terminal");
}

export const request = (name, extra = {}) =>
  post(name, JSON.stringify({ ...state, values: state.values ?? {}, document: shownDocument(), ...extra }));

export async function loadWorkspace() {
  Object.assign(workspace, await request("workspace"));
}
