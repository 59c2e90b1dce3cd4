// Small helpers. Text reaches the page only as text nodes, never as markup.

import { emit } from "./state.js";
import { t } from "./texts.js";

export const byId = (id) => document.getElementById(id);
const present = (children) => children.flat(Infinity).filter(Boolean);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...present(children));
  return node;
}

export const fill = (node, ...children) => node.replaceChildren(...present(children));
export const button = (label, onclick, className = "") => element("button", { onclick, className }, label);
export const paragraph = (text, className = "") => element("p", { className }, text);
export const bullets = (lines) => element("ul", {}, lines.map((line) => element("li", {}, line)));
export const ruleLink = (label, { file, line }) => button(label, () => emit("open-rule", { file, line }), "link");

// Drawing again would take the focus, or a click that has begun, from a control that has not changed.
export function fillIfChanged(node, data, draw) {
  const key = JSON.stringify(data);
  if (node.drawnFor !== key) fill(Object.assign(node, { drawnFor: key }), draw());
}

export function setOptions(select, options, chosen) {
  fillIfChanged(select, options, () => options.map(([value, label]) => new Option(label, value)));
  select.value = chosen;
  return select;
}

export function grid(titles, rows) {
  const head = element("tr", {}, titles.map((title) => element("th", { scope: "col" }, title)));
  const body = rows.map((cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell))));
  return element("table", { className: "grid" }, element("thead", {}, head), element("tbody", {}, body));
}

export function changedLines(lines) {
  const classes = { "+": "added", "-": "removed", "@": "quiet" };
  return element("pre", {}, lines.map((line) => element("div", { className: classes[line[0]] ?? "" }, line)));
}

// The server's template escapes all text, and the page's policy lets no inline script run.
export const parse = (html) => new DOMParser().parseFromString(html, "text/html");

export function paper(html) {
  const [host, page] = [element("div", { className: "paper" }), parse(html)];
  host.attachShadow({ mode: "open" }).append(page.querySelector("style"), page.body);
  return host;
}

// Resolves to the key of the button that was pressed, or to "" after Escape. The last button is the main one.
export function ask(title, content, keys = ["close"]) {
  const dialog = element("dialog", { ariaLabel: title });
  const buttons = keys.map((key) => Object.assign(button(t(key), () => dialog.close(key)), { value: key }));
  buttons.at(-1).className = "primary";
  const body = element("div", { className: "content" }, content);
  fill(dialog, element("h2", {}, title), body, element("footer", {}, buttons));
  dialog.onkeydown = (event) => {
    if (event.key !== "Enter" || event.target.type !== "text") return;
    event.preventDefault();
    buttons.at(-1).click();
  };
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.onclose = () => {
      dialog.remove();
      resolve(dialog.returnValue);
    };
  });
}

export const labelled = (label, control) => element("label", { className: "field" }, label, control);

export async function askText(title, label, value) {
  const input = element("input", { value });
  return (await ask(title, labelled(label, input), ["cancel", "ok"])) === "ok" ? input.value.trim() : "";
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function notify(...content) {
  fill(byId("notice"), element("span", {}, content), button(t("close"), () => (byId("notice").hidden = true)));
  byId("notice").hidden = false;
}
