// The open event's editions: issuing, reading, comparing, approving and downloading.

import { action, attempt } from "./actions.js";
import { ask, bullets, button, byId, download, element, fill, fillIfChanged, grid, labelled, paper, paragraph, setOptions } from "./dom.js";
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
  const content = [options.cancel && paragraph(t("cancel_note")), labelled(t("your_name"), name), plan.pages.map(paper)];
  if ((await ask(title(plan), content, ["cancel", "issue"])) !== "issue") return;
  state.by = name.value;
  await request("editions/issue", { ...options, shown, edition: plan.number });
  await loadWorkspace();
}

async function read(edition) {
  const { pages } = await request("editions/read", { edition: edition.number });
  await ask(title(edition), pages.map(paper));
}

async function approve(edition) {
  const { pages, cautions } = await request("editions/read", { edition: edition.number });
  const [name, accept] = [nameField(""), element("input", { type: "checkbox" })];
  const doubts = edition.unconfirmed.length > 0 && [element("label", {}, accept, t("accept")), bullets(edition.unconfirmed)];
  const content = [messageList(cautions), labelled(t("your_name"), name), doubts, pages.map(paper)];
  if ((await ask(title(edition), content, ["cancel", "approve"])) !== "approve") return;
  await request("editions/approve", { edition: edition.number, by: name.value, accept: accept.checked });
  await loadWorkspace();
}

export function changeTable(rows, more) {
  if (rows.length === 0) return paragraph(t("no_change"));
  return [grid(["", t("before"), t("after")], rows), more > 0 && paragraph(t("and_more", more))];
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
  const isReplaced = all.some((each) => each.replaced.includes(edition.number));
  const isOpen = !edition.approved_by && !isReplaced;
  const isBlocked = isOpen && edition.blockers.length > 0;
  const tool = (key, work, className) => button(t(key), action(() => work(edition, all)), className);
  return element(
    "li",
    { className: "card" },
    element("h3", {}, title(edition)),
    paragraph(t("issued_by", day(edition.date), edition.issued_by), "quiet"),
    edition.approved_by && paragraph(t("approved_by", edition.approved_by), "good"),
    isReplaced && paragraph(t("replaced")),
    isOpen && paragraph(t(isBlocked ? "blockers" : "awaits_approval")),
    isBlocked && bullets(edition.blockers),
    element(
      "div",
      { className: "tools" },
      isOpen && !isBlocked && tool("approve", approve, "primary"),
      edition.approved_by && tool("download_final", () => save(edition, "final"), "primary"),
      tool("read", read),
      tool("compare", compare),
      tool("verify", verify),
      tool("download_all", () => save(edition, "")),
      edition.has_inventory && !isReplaced && tool("follow", follow),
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
  byId("next-step").textContent = row ? `${t("standing")}: ${stepText(row)}` : "";
  byId("issue-next").classList.toggle("primary", !["approve", "done", "cancelled"].includes(row?.step));
  byId("issue-replace").hidden = !last || Boolean(last.approved_by);
  byId("issue-cancel").hidden = !last || last.kind === "cancellation";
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
