// Holds a finished circular against the event that the page shows.

import { bullets, byId, element, fill, paragraph } from "./dom.js";
import { fingerprint, latest, request, state } from "./state.js";
import { t, TEXTS } from "./texts.js";

let readFor = null;
const subject = () => JSON.stringify([fingerprint(state), state.edits, latest.shown]);

const encoded = (file) =>
  new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: reject });
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.readAsDataURL(file);
  });

function finding({ severity, quote, message }) {
  const quoted = quote && element("blockquote", {}, quote);
  return element("li", { className: severity }, element("b", {}, `${t(severity)} `), message, quoted);
}

export async function proofread(file) {
  fill(byId("report"));
  await latest.settled;
  const { findings, checked, not_understood } = await request("drafts/proofread", { name: file.name, content: await encoded(file) });
  const counts = Object.entries(checked).map(([kind, count]) => `${`fact_${kind}` in TEXTS ? t(`fact_${kind}`) : kind} ${count}`);
  readFor = { event: state.event, subject: subject() };
  fill(
    byId("report"),
    element("h3", {}, file.name),
    findings.length > 0 ? element("ul", { className: "messages" }, findings.map(finding)) : paragraph(t("no_findings"), "good"),
    paragraph(t("checked", counts.join(", ") || "0"), "quiet"),
    not_understood.length > 0 && [element("h3", {}, t("not_understood", not_understood.length)), bullets(not_understood)],
  );
}

export function showReport() {
  const isOwn = readFor?.event === state.event;
  byId("report").hidden = !isOwn;
  byId("report-outdated").hidden = !isOwn || readFor.subject === subject();
}
