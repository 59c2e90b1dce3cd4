// The open event's editions: issuing, reading, comparing, approving, rejecting and downloading.

import { action, attempt } from "./actions.js";
import { changeTable } from "./changes.js";
import { ask, bullets, button, byId, download, element, fill, fillIfChanged, labelled, paper, paragraph, setOptions } from "./dom.js";
import { startEvent, stepText } from "./list.js";
import { messageList } from "./messages.js";
import { needSavedRules } from "./rules.js";
import { mayLeaveEvent, needSavedEvent, needWorkspace, stem } from "./saving.js";
import { latest, loadWorkspace, request, state, workspace } from "./state.js";
import { day, t } from "./texts.js";

const title = ({ number, kind }) => t("edition", String(number).padStart(3, "0"), t(`kind_${kind}`));
const nameField = (value) => element("input", { value, autocomplete: "name", autofocus: true });

// A pack or an edition records its files, so the page must show the saved ones.
export async function needAllSaved() {
  if (!((await needWorkspace()) && (await needSavedRules()) && (await needSavedEvent()))) return false;
  await latest.settled;
  return true;
}

async function issue(options) {
  if (!(await needAllSaved())) return;
  const shown = { ...latest.shown, event: state.saved.version };
  const plan = await request("editions/plan", { ...options, shown });
  const name = nameField(state.by);
  const hasGap = plan.blockers.length > 0;
  const content = [
    options.cancel && paragraph(t("cancel_note")),
    plan.replaced.length > 0 && paragraph(t("replaces", plan.replaced.join(", "))),
    hasGap && [paragraph(t("gap_ahead"), "bad"), bullets(plan.blockers)],
    messageList(plan.messages),
    labelled(t("your_name"), name),
    plan.pages.map(paper),
  ];
  // With a gap, the main button is the one that keeps the number.
  const answer = await ask(title(plan), content, hasGap ? ["issue_anyway", "cancel"] : ["cancel", "issue"]);
  if (!answer.startsWith("issue")) return;
  state.by = name.value;
  await request("editions/issue", { ...options, shown, edition: plan.number });
  await loadWorkspace();
}

async function read(edition) {
  const { pages } = await request("editions/read", { edition: edition.number });
  await ask(title(edition), pages.map(paper));
}

async function reject(edition, by = "") {
  const [name, reason] = [nameField(by), element("input")];
  const content = [paragraph(t("reject_note")), labelled(t("your_name"), name), labelled(t("reason"), reason)];
  if ((await ask(title(edition), content, ["cancel", "reject"])) !== "reject") return;
  await request("editions/reject", { edition: edition.number, by: name.value, reason: reason.value });
  await loadWorkspace();
}

// The approver is told of changes to the files, so what the page shows must be in them.
async function approve(edition) {
  if (!(await needAllSaved())) return;
  const { pages, cautions, unconfirmed, seen } = await request("editions/read", { edition: edition.number });
  const [name, accept] = [nameField(""), element("input", { type: "checkbox" })];
  const warnings = cautions.length > 0 && [paragraph(t("cautions"), "name"), messageList(cautions)];
  const doubts = unconfirmed.length > 0 && [element("label", {}, accept, t("accept")), bullets(unconfirmed)];
  const content = [warnings, labelled(t("your_name"), name), doubts, pages.map(paper)];
  const answer = await ask(title(edition), content, ["cancel", "reject", "approve"]);
  if (answer === "reject") return reject(edition, name.value);
  if (answer !== "approve") return;
  await request("editions/approve", { edition: edition.number, by: name.value, accept: accept.checked, seen });
  await loadWorkspace();
}

// Approving an approved edition changes no record, so it needs no name of its own.
async function writeAgain(edition) {
  await request("editions/approve", { edition: edition.number, by: edition.approved_by });
  await loadWorkspace();
}

async function compare(edition, all) {
  const others = all.filter((each) => each !== edition).map((each) => [String(each.number), title(each)]);
  const choice = setOptions(element("select"), [["0", t("as_shown")], ...others], String(edition.number - 1));
  const outcome = element("div");
  choice.onchange = async () => {
    const [first, second] = [edition.number, Number(choice.value)];
    const pair = second && second < first ? { edition: second, other: first } : { edition: first, other: second };
    fill(outcome, t("working"));
    await attempt(async () => {
      const { values, figures, passages, more } = await request("editions/compare", pair).finally(() => fill(outcome));
      fill(outcome, changeTable([...values, ...passages.map((each) => ["", ...each]), ...figures], more));
    });
  };
  choice.onchange();
  await ask(t("compare"), [labelled(t("compare_with", edition.name), choice), outcome]);
}

async function verify(edition) {
  const { differences } = await request("editions/verify", { edition: edition.number });
  await ask(title(edition), differences.length > 0 ? bullets(differences) : t("verified"));
}

async function save(edition, file) {
  const blob = await request("editions/download", { edition: edition.number, file });
  download(blob, `${[stem(state.event), edition.name, file].filter(Boolean).join("-")}.zip`);
}

async function follow(edition) {
  if (!(await mayLeaveEvent())) return;
  const { values, inventory } = await request("editions/follow", { edition: edition.number });
  await loadWorkspace();
  startEvent(values, { inventory: [inventory], template: state.inputs.template });
}

function card(edition, all) {
  const isUndecided = !edition.approved_by && !edition.rejected_by && !edition.is_replaced;
  const isOpen = isUndecided && edition.is_standing;
  const isBlocked = isOpen && edition.blockers.length > 0;
  const tool = (key, work, className) => button(t(key), action(() => work(edition, all)), className);
  return element(
    "li",
    { className: "card" },
    element("h3", {}, title(edition)),
    paragraph(t("issued_by", day(edition.date), edition.issued_by), "quiet"),
    edition.approved_by && paragraph(t("approved_by", edition.approved_by), "good"),
    edition.rejected_by && paragraph(t("rejected_by", edition.rejected_by, edition.rejection_reason), "bad"),
    edition.is_replaced && paragraph(t("replaced")),
    edition.is_corrected && paragraph(t("corrected")),
    isUndecided && !isOpen && paragraph(t("overtaken"), "bad"),
    isOpen && paragraph(t(isBlocked ? "blockers" : "awaits_approval")),
    isBlocked && bullets(edition.blockers),
    element(
      "div",
      { className: "tools" },
      isOpen && !isBlocked && tool("approve", approve, "primary"),
      isUndecided && tool("reject", () => reject(edition)),
      edition.lacks_documents && tool("write_again", writeAgain, "primary"),
      edition.approved_by && !edition.lacks_documents && tool("download_final", () => save(edition, "final"), "primary"),
      tool("read", read),
      tool("compare", compare),
      tool("verify", verify),
      tool("download_all", () => save(edition, "")),
      edition.is_valid_result && tool("follow", follow),
    ),
  );
}

export async function showEditions() {
  const event = state.event;
  const list = byId("editions");
  if (list.event !== event) fillIfChanged(Object.assign(list, { event }), null, () => []);
  const reply = event ? await request("editions/all").catch((refusal) => refusal) : { editions: [] };
  if (event !== state.event) return;
  const { editions = [], messages = [] } = reply;
  const row = workspace.events.find((each) => each.file === event);
  const last = editions.at(-1);
  const lastStanding = editions.findLast((each) => each.is_standing);
  byId("next-step").textContent = row ? `${t("standing")}: ${stepText(row)}` : "";
  byId("issue-next").classList.toggle("primary", !["approve", "done", "cancelled"].includes(row?.step));
  byId("issue-replace").hidden = !last || Boolean(last.approved_by || last.rejected_by);
  byId("issue-cancel").hidden = !lastStanding || lastStanding.kind === "cancellation";
  fillIfChanged(list, [editions, messages, state.speaks], () => [
    messages.length > 0 ? element("li", {}, messageList(messages)) : !last && element("li", { className: "quiet" }, t("no_editions")),
    editions.map((each) => card(each, editions)).reverse(),
  ]);
}

export function wireEditions() {
  byId("issue-next").onclick = action(() => issue({}));
  byId("issue-replace").onclick = action(() => issue({ replace: true }));
  byId("issue-cancel").onclick = action(() => issue({ cancel: true }));
}
