// Holds finished circulars against the event that the page shows.

import { bullets, byId, element, fill, paragraph } from "./dom.js";
import { encoded, faultOf, isTable, underName, Unusable } from "./files.js";
import { fingerprint, latest, request, state } from "./state.js";
import { t, TEXTS } from "./texts.js";

let readFor = null;
const subject = () => JSON.stringify([fingerprint(state), state.edits, latest.shown]);

function finding({ severity, quote, message }) {
  const quoted = quote && element("blockquote", {}, quote);
  return element("li", { className: severity }, element("b", {}, `${t(severity)} `), message, quoted);
}

async function reportOn(file) {
  if (isTable(file)) throw new Unusable(t("table_not_circular"));
  const { findings, checked, not_understood } = await request("drafts/proofread", { name: file.name, content: await encoded(file) });
  const counts = Object.entries(checked).map(([kind, count]) => `${`fact_${kind}` in TEXTS ? t(`fact_${kind}`) : kind} ${count}`);
  return [
    findings.length > 0 ? element("ul", { className: "messages" }, findings.map(finding)) : paragraph(t("no_findings"), "good"),
    paragraph(t("checked", counts.join(", ") || "0"), "quiet"),
    not_understood.length > 0 && [element("h4", {}, t("not_understood", not_understood.length)), bullets(not_understood)],
  ];
}

// Each file gets its report, or the reason why it has none.
export async function proofread(files) {
  fill(byId("report"));
  await latest.settled;
  const startedFor = { event: state.event, subject: subject() };
  const reports = [];
  for (const file of files) reports.push(underName(file, await reportOn(file).catch(faultOf)));
  readFor = startedFor;
  // A long first report must not hide that others follow.
  const overview = files.length > 1 && paragraph(t("reports_follow", files.map((file) => file.name).join(", ")));
  fill(byId("report"), overview, reports);
}

export function showReport() {
  const isOwn = readFor?.event === state.event;
  byId("report").hidden = !isOwn;
  byId("report-outdated").hidden = !isOwn || readFor.subject === subject();
}
