// Runs what the user asks for, says why if the server refuses, and has the page drawn again.

import { settleConflict } from "./conflicts.js";
import { ask, byId } from "./dom.js";
import { messageList } from "./messages.js";
import { emit, Refusal } from "./state.js";
import { t } from "./texts.js";

let running = 0;

export async function attempt(work) {
  byId("working").hidden = ++running === 0;
  try {
    await work();
  } catch (refusal) {
    if (!(refusal instanceof Refusal)) throw refusal;
    if (refusal.conflict) await attempt(() => settleConflict(refusal.conflict));
    else if (refusal.messages.length > 0) await ask(t("did_not_work"), messageList(refusal.messages));
    else if (!refusal.stopped) await ask(t("did_not_work"), t("failed"));
  } finally {
    byId("working").hidden = --running === 0;
  }
}

export const action = (work) => async (event) => {
  await attempt(() => work(event));
  emit("changed");
};
