// The rule editor: a plain textarea with invisible text, above a coloured copy that wraps the same way.

import { element } from "../dom.js";
import { Completion } from "./completion.js";

const TOKEN = /(#.*)|("(?:[^"\\]|\\.)*"?)|(\d[\d.-]*)|([A-Za-z]\w*)|[^#"\dA-Za-z]+/g;
const ONE_STEP = 600; // Keystrokes within so many milliseconds are undone together.

export class Editor {
  names = [];
  #histories = new Map(); // each file keeps its undo history
  #history = { steps: [], at: 0 };
  #file = null;
  #faults = [];
  #typedAt = 0;
  #copy = element("div", { className: "copy", ariaHidden: "true" });
  #area = element("textarea", { id: "rule-text", spellcheck: false, autocapitalize: "off" });
  #keywords;
  #onChange;
  #completion;

  constructor(parent, keywords, onChange) {
    this.#keywords = new Set(keywords);
    this.#onChange = onChange;
    this.#completion = new Completion(this.#area, () => [...this.names, ...keywords], (...edit) => this.#insert(...edit));
    parent.append(element("div", { className: "sheet" }, this.#copy, this.#area, this.#completion.list));
    this.#area.oninput = (event) => {
      this.#record(event.data?.length === 1);
      this.#completion.offer(this.#activeLine(), false);
    };
    this.#area.onkeydown = (event) => this.#onKey(event);
    document.addEventListener("selectionchange", () => this.#markActive());
  }

  #onKey(event) {
    const [key, command] = [event.key.toLowerCase(), (event.ctrlKey && !event.altKey) || event.metaKey];
    const { value, selectionStart, selectionEnd } = this.#area;
    if (this.#completion.takes(event.key)) event.stopPropagation();
    else if (command && key === " ") this.#completion.offer(this.#activeLine(), true);
    else if (command && (key === "z" || key === "y")) this.#travel(key === "y" || event.shiftKey ? 1 : -1);
    else if (key === "enter") {
      const indent = value.slice(0, selectionStart).split("\n").at(-1).match(/^ */)[0];
      this.#insert(`\n${indent}`, selectionStart, selectionEnd);
    } else return;
    event.preventDefault();
  }

  #insert(text, from, to) {
    this.#area.setRangeText(text, from, to, "end");
    this.#record(false);
    this.#activeLine()?.scrollIntoView({ block: "nearest" });
  }

  #record(isKeystroke) {
    const history = this.#history;
    if (!(isKeystroke && Date.now() - this.#typedAt < ONE_STEP)) history.at += 1;
    this.#typedAt = isKeystroke ? Date.now() : 0;
    history.steps.splice(history.at, Infinity, { text: this.#area.value, caret: this.#area.selectionEnd });
    this.#changed();
  }

  #travel(direction) {
    const history = this.#history;
    const step = history.steps[history.at + direction];
    if (!step) return;
    const { caret } = history.steps[Math.max(history.at, history.at + direction)];
    history.at += direction;
    this.#typedAt = 0;
    this.#area.value = step.text;
    this.#area.setSelectionRange(caret, caret);
    this.#changed();
    this.#activeLine()?.scrollIntoView({ block: "nearest" });
  }

  #changed() {
    this.#draw();
    this.#onChange(this.#area.value);
  }

  #coloured(text) {
    return [...text.matchAll(TOKEN)].map(([piece, comment, string, number, word]) => {
      const className = (comment && "comment") || (string && "string") || (number && "number");
      if (className) return element("span", { className }, piece);
      return this.#keywords.has(word) ? element("span", { className: "keyword" }, piece) : piece;
    });
  }

  #line(text, fault) {
    if (!fault) return element("div", { className: "line" }, this.#coloured(text));
    const from = Math.max(fault.column - 1, 0);
    const to = from + Math.max(fault.length, 1);
    const mark = element("mark", { className: fault.severity }, text.slice(from, to));
    return element("div", { className: `line ${fault.severity}` }, this.#coloured(text.slice(0, from)), mark, text.slice(to));
  }

  // Only the lines that differ are drawn again.
  #draw() {
    const lines = this.#area.value.split("\n");
    const drawn = [...this.#copy.children];
    lines.forEach((text, index) => {
      const fault = this.#faults.find((each) => each.line === index + 1);
      const key = JSON.stringify([text, fault]);
      if (drawn[index]?.key === key) return;
      const line = Object.assign(this.#line(text, fault), { key });
      if (drawn[index]) drawn[index].replaceWith(line);
      else this.#copy.append(line);
    });
    for (const line of drawn.slice(lines.length)) line.remove();
    this.#area.scrollTop = 0;
    this.#markActive();
  }

  #activeLine() {
    return this.#copy.children[this.#area.value.slice(0, this.#area.selectionStart).split("\n").length - 1];
  }

  #markActive() {
    this.#copy.querySelector(".active")?.classList.remove("active");
    this.#activeLine()?.classList.add("active");
  }

  show(file, text, label) {
    this.#area.ariaLabel = label;
    if (file === this.#file && this.#area.value === text) return;
    const kept = this.#histories.get(file);
    this.#history = kept?.steps[kept.at].text === text ? kept : { steps: [{ text, caret: 0 }], at: 0 };
    this.#histories.set(file, this.#history);
    if (file !== this.#file) this.#area.closest("#editor").scrollTop = 0;
    this.#file = file;
    this.#area.value = text;
    this.#area.setSelectionRange(0, 0);
    this.#draw();
  }

  // As an edit, so that it can be undone.
  replace(text) {
    const caret = this.#area.selectionStart;
    this.#area.value = text;
    this.#area.setSelectionRange(caret, caret);
    this.#record(false);
  }

  mark(messages) {
    this.#faults = messages.filter((each) => each.file === this.#file);
    this.#draw();
  }

  goTo(number) {
    const start = this.#area.value.split("\n").slice(0, number - 1).reduce((sum, line) => sum + line.length + 1, 0);
    this.#area.setSelectionRange(start, start);
    this.#area.focus({ preventScroll: true });
    this.#markActive();
    this.#activeLine()?.scrollIntoView({ block: "center" });
  }
}
