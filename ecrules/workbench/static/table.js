// The adjustments and the actions. The server searches, sorts and pages; this draws one page.

import { attempt } from "./actions.js";
import { button, byId, element, fill, fillIfChanged, grid, setOptions } from "./dom.js";
import { explain } from "./explanation.js";
import { emit, state } from "./state.js";
import { day, t } from "./texts.js";

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], PageUp: [-15, 0], PageDown: [15, 0] };

export const localised = (number) => number.replace(".", state.numbers);

function ask(change, type = "changed") {
  Object.assign(state.query, { page: 0 }, change);
  emit(type);
}

function heading({ name, title, numeric }) {
  const { sort, descending } = state.query;
  const ariaSort = sort === name ? (descending ? "descending" : "ascending") : "none";
  const sorter = button(title, () => ask({ sort: name, descending: sort === name && !descending }));
  sorter.id = `sort-${name}`;
  return element("th", { scope: "col", className: numeric ? "numeric" : "", ariaSort }, sorter);
}

function line({ row, cells, saved }, columns) {
  const shown = columns.map(({ name, title, numeric, result }, index) => {
    const [text, was] = [cells[index], saved[index]].map((cell) => (numeric ? localised(cell) : cell));
    const className = [numeric && "numeric", result && "result", text !== was && "changed"].filter(Boolean).join(" ");
    const onclick = result && text ? () => attempt(() => explain(row, name, title)) : null;
    return element("td", { className, tabIndex: -1, onclick }, text, text !== was && was && element("del", {}, was));
  });
  return element("tr", {}, shown);
}

// The table is one stop for the Tab key, and the arrow keys move inside it.
function move(event) {
  const cell = event.target.closest("td");
  if (cell && event.key === "Enter") {
    event.preventDefault();
    cell.click();
  }
  if (!cell || !(event.key in MOVES)) return;
  event.preventDefault();
  const [down, right] = MOVES[event.key];
  const { rows } = cell.closest("tbody");
  const row = rows[Math.max(0, Math.min(cell.parentElement.sectionRowIndex + down, rows.length - 1))];
  const next = row.cells[cell.cellIndex + right] ?? cell;
  cell.tabIndex = -1;
  next.tabIndex = 0;
  next.focus();
}

export function showTable(table) {
  setOptions(byId("product"), [["", t("all_products")], ...table.products.map((each) => [each, each])], state.query.product);
  setOptions(byId("status-filter"), [["", t("all_statuses")], ...table.statuses], state.query.status);
  if (byId("search").value !== state.query.search) byId("search").value = state.query.search;
  byId("search").placeholder = t("search");
  byId("only-changed").checked = state.query.changed;
  byId("only-changed").parentElement.hidden = table.changed === 0 && !state.query.changed;
  const focused = byId("rows").contains(document.activeElement) && document.activeElement.id;
  fillIfChanged(byId("rows"), [table, state.numbers, state.query.sort, state.query.descending], () => [
    element("thead", {}, element("tr", {}, table.columns.map(heading))),
    element("tbody", {}, table.rows.map((row) => line(row, table.columns))),
  ]);
  if (!byId("rows").querySelector("td[tabindex='0']")) byId("rows").querySelector("td")?.setAttribute("tabindex", "0");
  if (focused) byId(focused)?.focus();
  const first = table.page * table.page_rows;
  const last = first + table.rows.length;
  Object.assign(byId("previous"), { disabled: first === 0, onclick: () => ask({ page: table.page - 1 }) });
  Object.assign(byId("next"), { disabled: last >= table.total, onclick: () => ask({ page: table.page + 1 }) });
  byId("series").textContent = table.total > 0 ? t("series", first + 1, last, table.total) : t("no_series");
}

export function showActions(columns) {
  const rows = (columns[0]?.cells ?? []).map((_, row) => columns.map(({ cells }) => day(cells[row])));
  fill(byId("actions"), grid(columns.map(({ title }) => title), rows));
}

export function wireTable() {
  byId("rows").onkeydown = move;
  byId("search").oninput = ({ target }) => ask({ search: target.value }, "typed");
  byId("product").onchange = ({ target }) => ask({ product: target.value });
  byId("status-filter").onchange = ({ target }) => ask({ status: target.value });
  byId("only-changed").onchange = ({ target }) => ask({ changed: target.checked });
}
