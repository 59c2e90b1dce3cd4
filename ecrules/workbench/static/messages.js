// The engine's messages. Where a hint names a flag or a command, the page offers its own control.

import { button, element, ruleLink } from "./dom.js";
import { emit } from "./state.js";
import { t } from "./texts.js";

// What a hint says, and the id and the text of the control that does it.
const CONTROLS = [
  [/pass --decimal "," or --decimal "\."/, "decimal", "decimal"],
  [/(choose one with|leave out) --sheet/, "sheet", "sheet"],
  [/pass the product list with --products/, "product_list", "product_list"],
  [/(if it is right, approve|write) it with --update(, then read it)?/, "changed-drafts", "changed_drafts"],
  [/run: ecrules confirm \S+/, "flagged", "flagged"],
  [/run: ecrules confirm/, "save-rules", "save_rules"],
  [/'ecrules upgrade' brings it in/, "upgrade", "upgrade"],
  [/issue (again|in place of \w+) with --replace/, "", "issue_replace"],
  [/accept them with --accept-unconfirmed/, "", "approve"],
  [/'ecrules init[^']*'( makes one)?/, "", "create"],
];
const WORDINGS = [
  [/add it to the event file, or pass --set \S+/, "hint_field"],
  [/^add \w+ = \.\.\./, "hint_field"],
  [/a ratio is two named counts.*/, "hint_ratio"],
  [/approve that first, or issue in place of both with --replace/, "hint_unsent"],
  [/start from \S+\/inventory\.csv/, "hint_start"],
  [/write CSV with 'ecrules adjust'/, "hint_csv"],
];

export function hintOf({ hint = "" }) {
  const text = WORDINGS.reduce((rest, [pattern, key]) => rest.replace(pattern, t(key)), hint);
  const [pattern, id, key] = CONTROLS.find(([each]) => each.test(text)) ?? [];
  const match = pattern?.exec(text);
  if (!match) return [text];
  const control = id ? button(t(key), () => emit("open-control", id), "link") : t("hint_control", t(key));
  return [text.slice(0, match.index), control, text.slice(match.index + match[0].length)];
}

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
