// Reads the files that the user gives, and tells what each may be for. Nothing is stored here.

import { element, paragraph } from "./dom.js";
import { messageList } from "./messages.js";
import { Refusal, request } from "./state.js";
import { t } from "./texts.js";

const TABLE = /\.(csv|tsv|xlsx|json)$/i;
const TABLE_OR_TEXT = /\.txt$/i;
const BY_ENDING = [
  [/\.docx$/i, "word"],
  [/\.dotx$/i, "template"],
  [/\.(pdf|md|html?)$/i, "circular"],
];
// A request holds no more. Neither a product list nor a circular's text is larger.
const MOST_BYTES = 10_000_000;

export const isTable = (file) => TABLE.test(file.name);

// A fault that the page finds itself, in one file.
export class Unusable extends Error {}

export function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onerror = () => reject(new Unusable(t("unreadable_file")));
    reader.onload = () => resolve(reader.result.split("base64,")[1] ?? "");
    reader.readAsDataURL(file);
  });
}

// What to show of an error that concerns one file. Any other concerns them all, and is passed on.
export function faultOf(error) {
  if (error instanceof Unusable) return paragraph(error.message, "bad");
  if (error instanceof Refusal && error.messages.length > 0) return messageList(error.messages);
  throw error;
}

export const underName = (file, ...content) => element("section", {}, element("h3", {}, file.name), content);

// One of inventory, product_list, template, circular, and word, which is a template or a circular.
export async function purposeOf(file) {
  for (const [ending, purpose] of BY_ENDING) {
    if (ending.test(file.name)) return purpose;
  }
  if (!isTable(file) && !TABLE_OR_TEXT.test(file.name)) throw new Unusable(t("unknown_ending"));
  if (file.size > MOST_BYTES) return /productlist/i.test(file.name) ? "product_list" : "inventory";
  const { purpose } = await request("files/identify", { name: file.name, content: await encoded(file) });
  return purpose;
}
