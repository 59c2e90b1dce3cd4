// Offers the names that begin like the word at the cursor.

import { element } from "../dom.js";

const MOST = 8;

export class Completion {
  list = element("ul", { id: "completions", role: "listbox", hidden: true });
  #options = [];
  #chosen = 0;
  #from = 0;
  #area;
  #words;
  #insert;

  constructor(area, words, insert) {
    [this.#area, this.#words, this.#insert] = [area, words, insert];
    for (const type of ["blur", "click"]) area.addEventListener(type, () => this.#show([]));
  }

  offer(line, isAsked) {
    const before = this.#area.value.slice(0, this.#area.selectionStart).split("\n").at(-1);
    const word = before.match(/[A-Za-z][\w.]*$/)?.[0] ?? "";
    const inProse = before.includes("#") || (before.split('"').length % 2 === 0 && !/\{[{%][^}]*$/.test(before));
    const words = [...new Set(this.#words())];
    // Enter after a finished word must start a new line, not take a longer name.
    if (inProse || (!isAsked && (word.length < 2 || words.includes(word)))) return this.#show([]);
    this.#from = this.#area.selectionStart - word.length;
    this.list.style.top = `${line.offsetTop + line.offsetHeight}px`;
    this.list.style.left = `min(${before.length - word.length + 5}ch, 50%)`;
    this.#show(words.filter((each) => each.startsWith(word)).slice(0, MOST));
  }

  #show(options, chosen = 0) {
    [this.#options, this.#chosen] = [options, chosen];
    const item = (word, index) => {
      const onmousedown = (event) => {
        event.preventDefault();
        this.#take(word);
      };
      return element("li", { role: "option", ariaSelected: String(index === chosen), onmousedown }, word);
    };
    this.list.replaceChildren(...options.map(item));
    this.list.hidden = options.length === 0;
  }

  #take(word) {
    this.#show([]);
    this.#insert(word, this.#from, this.#area.selectionStart);
  }

  // Whether the key was meant for the list.
  takes(key) {
    const count = this.#options.length;
    const step = { ArrowDown: 1, ArrowUp: count - 1 }[key];
    if (count === 0) return false;
    if (step !== undefined) this.#show(this.#options, (this.#chosen + step) % count);
    else if (key === "Enter" || key === "Tab") this.#take(this.#options[this.#chosen]);
    else {
      this.#show([]);
      return key === "Escape";
    }
    return true;
  }
}
