// The table of what differs, between two editions or under two versions of the rules.

import { grid, paragraph } from "./dom.js";
import { t } from "./texts.js";

export function changeTable(rows, more) {
  if (rows.length === 0) return paragraph(t("no_change"));
  return [grid(["", t("before"), t("after")], rows), more > 0 && paragraph(t("and_more", more))];
}
