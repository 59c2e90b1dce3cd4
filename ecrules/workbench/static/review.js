// The review of a rule edit: what changes, the flagged texts, and then the tests.

import { action } from "./actions.js";
import { changeTable } from "./changes.js";
import { ask, byId, element, grid, paragraph } from "./dom.js";
import { messageList } from "./messages.js";
import { needSavedRules, reload } from "./rules.js";
import { needWorkspace } from "./saving.js";
import { request } from "./state.js";
import { t } from "./texts.js";

const heading = (key) => element("h3", {}, t(key));
const lines = (texts) => element("pre", {}, texts.join("\n"));

// Each box starts empty, so nothing is accepted unasked.
class Choices {
  boxes = new Map();

  offer(name, label) {
    this.boxes.set(name, element("input", { type: "checkbox" }));
    return element("label", { className: "name" }, this.boxes.get(name), label);
  }

  get ticked() {
    return Object.fromEntries([...this.boxes].filter(([, box]) => box.checked).map(([name]) => [name, true]));
  }
}

async function reviewTexts() {
  const { changes, more, doubts, messages, texts } = await request("review/texts");
  const choices = new Choices();
  const flagged = texts.map(({ place, reason, words, was, now }) => [
    choices.offer(place, t("still_true", place)),
    words.map((each) => paragraph(each)),
    paragraph(reason, "quiet"),
    now.length > 0 && grid([t("rule_before"), t("rule_now")], [[lines(was), lines(now)]]),
  ]);
  const content = [
    heading("what_changes"),
    changeTable(changes, more),
    messages.length > 0 && [heading("rule_warnings"), messageList(messages)],
    doubts.length > 0 && [heading("is_it_meant"), messageList(doubts)],
    texts.length > 0 && [heading("flagged"), flagged],
  ];
  if ((await ask(t("review"), content, ["cancel", "on_to_tests"])) !== "on_to_tests") return false;
  await request("review/confirm", { choices: choices.ticked });
  await reload();
  return true;
}

async function reviewTests() {
  const { failing, untested } = await request("review/tests");
  const choices = new Choices();
  const failures = failing.map(({ name, messages, obstacle }) => [
    obstacle ? paragraph(name, "name") : choices.offer(name, name),
    messageList(messages.map((message) => ({ ...message, hint: "", hint_parts: [] }))),
    messages.map(({ hint }) => hint.includes("\n") && lines(hint.split("\n").slice(1).map((line) => line.trim()))),
    obstacle && paragraph(obstacle, "bad"),
  ]);
  const offers = untested.map(({ name, text }) =>
    text ? [choices.offer(name, name), lines([text])] : [paragraph(name, "name"), paragraph(t("no_offer"), "bad")],
  );
  const content = [
    failing.length > 0 && [heading("failing_tests"), paragraph(t("failing_note"), "quiet"), failures],
    untested.length > 0 && [heading("new_tests"), paragraph(t("new_tests_note"), "quiet"), offers],
  ];
  const hasQuestions = failing.length + untested.length > 0;
  if (hasQuestions && (await ask(t("review"), content, ["cancel", "accept_chosen"])) !== "accept_chosen") return;
  const { left } = await request("review/accept", { choices: choices.ticked });
  await reload();
  await ask(t("review"), left > 0 ? t("review_left", left) : t("review_done"));
}

async function review() {
  if ((await needWorkspace()) && (await needSavedRules()) && (await reviewTexts())) await reviewTests();
}

export function wireReview() {
  byId("review").onclick = action(review);
}
