// The engine's messages. Where a hint names a flag or a command, the page offers its own control.

import { button, element, ruleLink } from "./dom.js";
import { emit } from "./state.js";
import { t } from "./texts.js";

// The id of each control that a hint can open, by the key of its label. A hint only names the others.
const CONTROL_IDS = {
  changed_drafts: "changed-drafts",
  decimal: "decimal",
  flagged: "flagged",
  product_list: "product_list",
  save_rules: "save-rules",
  sheet: "sheet",
  upgrade: "upgrade",
};

function hintPart({ text, control, page_text }) {
  if (page_text) return t(page_text);
  if (!control) return text;
  const id = CONTROL_IDS[control];
  return id ? button(t(control), () => emit("open-control", id), "link") : t("hint_control", t(control));
}

export const hintOf = ({ hint_parts = [] }) => hint_parts.map(hintPart);

export function messageItems(messages) {
  return messages.map((each) =>
    element(
      "li",
      { className: each.severity },
      element("b", {}, `${t(each.severity)} `),
      each.label && [each.file.endsWith(".ecr") && each.line ? ruleLink(each.label, each) : each.label, ": "],
      each.message,
      each.hint && element("span", { className: "quiet" }, " — ", hintOf(each)),
    ),
  );
}

export const messageList = (messages) => element("ul", { className: "messages" }, messageItems(messages));
