// The right half of the page: the summary, the draft and the adjustments.

import { byId, element, ruleLink } from "./dom.js";
import { state } from "./state.js";

const DRAFT_STYLE = `
  body { margin: 16px auto; padding: 20px 32px 32px; box-sizing: content-box; border: 1px solid #d5dae1; }
  [data-file] { cursor: pointer; }
  [data-file]:hover, [data-file]:focus-visible { outline: 2px solid #9dbdea; outline-offset: 1px; }
  .changed, .changed > th { background: #fff1b8 !important; }
  del { display: block; color: #59636f; font-size: 9pt; }`;

const sheet = byId("draft").attachShadow({ mode: "open" });
const parse = (html) => new DOMParser().parseFromString(html, "text/html");
const pieces = (page) => [...page.querySelectorAll("[data-file]")];
const wording = (node) => [...node.childNodes].map(spoken).join(" ").trim();
const spoken = (node) => node.getAttribute?.("alttext") ?? node.textContent;

function follow(event) {
  const source = event.target.closest("[data-file]");
  if (!source || (event.type === "keydown" && event.key !== "Enter")) return;
  event.preventDefault();
  const detail = { file: source.dataset.file, line: Number(source.dataset.line) };
  document.dispatchEvent(new CustomEvent("open-rule", { detail }));
}
sheet.addEventListener("click", follow);
sheet.addEventListener("keydown", follow);

// Marks what is new, and strikes out what is gone below the piece that took its place.
function markChanges(page, saved) {
  const now = pieces(page).map((node) => [node, wording(node)]);
  const before = pieces(saved).map(wording);
  const [old, current] = [new Set(before), new Map(now.map(([node, text]) => [text, node]))];
  for (const [node, text] of now) node.classList.toggle("changed", !old.has(text));
  let position = -1;
  for (const text of before) {
    if (current.has(text)) {
      const next = now.findIndex(([, other], index) => index > position && other === text);
      position = Math.max(position, next);
      continue;
    }
    if (now[position + 1] && !old.has(now[position + 1][1])) position += 1;
    const node = now[Math.max(position, 0)]?.[0];
    (node?.matches("tr") ? node.lastElementChild : node)?.append(element("del", {}, text));
  }
}

function showDraft({ html, saved_html }) {
  if (!html) return sheet.replaceChildren();
  // The server's template escapes all text, and the page's policy lets no inline script run.
  const page = parse(html);
  if (saved_html) markChanges(page, parse(saved_html));
  page.body.lang = page.documentElement.lang;
  sheet.replaceChildren(page.querySelector("style"), element("style", {}, DRAFT_STYLE), page.body);
}

const localised = (number) => number.replace(".", state.numbers);

function showTable(table, { explain, turnTo }) {
  const header = table.columns.map(({ name, numeric }) =>
    element("th", { scope: "col", className: numeric ? "numeric" : "" }, name.replaceAll("_", " ")),
  );
  const rows = table.rows.map(({ row, cells, saved }) => {
    const shown = table.columns.map(({ name, numeric, result }, index) => {
      const [text, was] = [cells[index], saved[index]].map((cell) => (numeric ? localised(cell) : cell));
      const content = result && text ? element("button", { onclick: () => explain(row, name) }, text) : text;
      const className = [numeric && "numeric", result && "result", text !== was && "changed"].filter(Boolean).join(" ");
      return element("td", { className }, content, text !== was && was && element("del", {}, was));
    });
    return element("tr", { className: cells.includes("exempt") ? "exempt" : "" }, shown);
  });
  const first = table.page * table.page_rows;
  const turn = (label, step, disabled) => element("button", { disabled, onclick: () => turnTo(table.page + step) }, label);
  const pager = element(
    "nav",
    { hidden: table.total <= table.page_rows },
    turn("Previous", -1, first === 0),
    turn("Next", 1, first + rows.length >= table.total),
    `Series ${first + 1} to ${first + rows.length} of ${table.total}`,
  );
  const grid = element("table", {}, element("thead", {}, element("tr", {}, header)), element("tbody", {}, rows));
  byId("table").replaceChildren(grid, pager);
}

function showSummary(preview, { explain }) {
  const { factor, saved_factor, factor_name, table, waiting_for, unconfirmed } = preview;
  const chip = (notable, ...content) => element("span", { className: notable ? "chip notable" : "chip" }, content);
  const hasChanged = Boolean(saved_factor) && saved_factor !== factor;
  const button = { id: "factor", className: hasChanged ? "changed" : "", onclick: () => explain(0, factor_name) };
  const parts = [
    factor && element("button", button, `${factor_name} = ${localised(factor)}`),
    hasChanged && element("del", {}, localised(saved_factor)),
    waiting_for.length > 0 && chip(true, `Waiting for ${waiting_for.join(", ").replaceAll("_", " ")}`),
    ...preview.products.map(([product, text]) => chip(text.includes("exempt"), `${product}: ${text}`)),
    table?.changed > 0 && chip(true, `Figures changed by your edit: ${table.changed}`),
    ...unconfirmed.map((rule) => chip(true, "Unconfirmed: ", ruleLink(rule.name, rule))),
  ];
  byId("summary").replaceChildren(...parts.filter(Boolean));
}

export function showPreview(preview, handlers) {
  const isTable = state.view === "table";
  const content = isTable ? preview?.table : preview?.html;
  byId("draft").hidden = isTable || !content;
  byId("table").hidden = !isTable || !content;
  byId("empty").hidden = Boolean(content);
  byId("empty").textContent = preview?.waiting_for.length
    ? "This follows once the missing price is entered."
    : "The preview appears once the event and the inventory are in order.";
  byId("view-hint").textContent = isTable ? "Click a figure to see why" : "Click a sentence to open its rule";
  if (!preview) return byId("summary").replaceChildren();
  showSummary(preview, handlers);
  if (isTable && content) showTable(preview.table, handlers);
  if (!isTable) showDraft(preview);
}
