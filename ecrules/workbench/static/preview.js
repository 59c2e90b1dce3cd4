// The right half of the page: the summary, the draft and the adjustments.

import { attempt } from "./actions.js";
import { byId, element, fillIfChanged, parse, ruleLink } from "./dom.js";
import { explain } from "./explanation.js";
import { fieldLabel } from "./form.js";
import { emit, state } from "./state.js";
import { localised, showActions, showTable } from "./table.js";
import { t } from "./texts.js";

const DRAFT_STYLE = `
  body { margin: 16px auto; padding: 20px 32px 32px; box-sizing: content-box; border: 1px solid #d5dae1; }
  [data-file] { cursor: pointer; }
  [data-file]:hover, [data-file]:focus-visible { outline: 2px solid #9dbdea; outline-offset: 1px; }
  .changed, .changed > th { background: #fff1b8 !important; }
  del { display: block; color: #59636f; font-size: 9pt; }`;

const sheet = byId("draft").attachShadow({ mode: "open" });
const pieces = (page) => [...page.querySelectorAll("[data-file]")];
const wording = (node) => [...node.childNodes].map(spoken).join(" ").trim();
const spoken = (node) => node.getAttribute?.("alttext") ?? node.textContent;

function follow(event) {
  const source = event.target.closest("[data-file]");
  if (!source || (event.type === "keydown" && event.key !== "Enter")) return;
  event.preventDefault();
  emit("open-rule", { file: source.dataset.file, line: Number(source.dataset.line) });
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

function draft({ html, saved_html }) {
  const page = parse(html);
  if (saved_html) markChanges(page, parse(saved_html));
  page.body.lang = page.documentElement.lang;
  return [page.querySelector("style"), element("style", {}, DRAFT_STYLE), page.body];
}

function summary({ factor, saved_factor, factor_name, table, waiting_for, unconfirmed, products }) {
  const chip = (notable, ...content) => element("span", { className: notable ? "chip notable" : "chip" }, content);
  const hasChanged = Boolean(saved_factor) && saved_factor !== factor;
  const onclick = () => attempt(() => explain(0, factor_name, factor_name));
  const button = { id: "factor", className: hasChanged ? "changed" : "", onclick };
  return [
    factor && element("button", button, `${factor_name} = ${localised(factor)}`),
    hasChanged && element("del", {}, localised(saved_factor)),
    waiting_for.length > 0 && chip(true, t("waiting_for", waiting_for.map((name) => fieldLabel(name)).join(", "))),
    products.map(([product, text]) => chip(false, `${product}: ${text}`)),
    table?.changed > 0 && chip(true, t("figures_changed", table.changed)),
    unconfirmed.map((rule) => chip(true, t("unconfirmed"), ruleLink(rule.name.replaceAll("_", " "), rule))),
  ];
}

export function showPreview(preview) {
  const isDraft = state.view === "circular" || state.view === "result";
  const content = isDraft ? preview?.html : preview?.[state.view];
  const shown = content && (isDraft ? "draft" : state.view);
  for (const id of ["draft", "table", "actions"]) byId(id).hidden = id !== shown;
  for (const id of ["filters", "pager"]) byId(id).hidden = shown !== "table";
  for (const id of ["language", "download-docx", "download-pdf"]) byId(id).hidden = !isDraft;
  byId("download-xlsx").hidden = isDraft;
  byId("empty").hidden = Boolean(content) || (!isDraft && preview?.has_figures);
  byId("empty").textContent = t(preview?.waiting_for.length ? "follows_price" : "follows_input");
  byId("view-hint").textContent = { draft: t("click_sentence"), table: t("click_figure") }[shown] ?? "";
  const facts = preview && { ...preview, html: "", saved_html: "" };
  fillIfChanged(byId("summary"), [facts, state.speaks, state.numbers], () => facts && summary(facts));
  fillIfChanged(sheet, isDraft && [content, preview?.saved_html], () => shown === "draft" && draft(preview));
  if (shown === "table") showTable(content);
  if (shown === "actions") showActions(content);
}
