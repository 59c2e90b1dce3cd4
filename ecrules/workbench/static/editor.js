// The rule editor: CodeMirror with highlighting, completion and the server's diagnostics.

import * as cm from "./editor/index.js";

const showMessages = cm.StateEffect.define();

class Remark extends cm.WidgetType {
  constructor(message) {
    super();
    this.message = message;
  }

  toDOM() {
    const { severity, message, hint } = this.message;
    const textContent = hint ? `${message} — ${hint}` : message;
    return Object.assign(document.createElement("span"), { className: `cm-remark ${severity}`, textContent });
  }
}

function decorations(doc, messages) {
  const ranges = [];
  for (const message of messages.filter((each) => each.line >= 1 && each.line <= doc.lines)) {
    const line = doc.line(message.line);
    const from = Math.min(line.from + Math.max(message.column - 1, 0), line.to);
    const to = Math.min(from + Math.max(message.length, 1), line.to);
    if (from < to) ranges.push(cm.Decoration.mark({ class: `cm-fault ${message.severity}` }).range(from, to));
    ranges.push(cm.Decoration.widget({ widget: new Remark(message), side: 1 }).range(line.to));
  }
  return cm.Decoration.set(ranges, true);
}

const diagnostics = cm.StateField.define({
  create: () => cm.Decoration.none,
  update(shown, transaction) {
    const effect = transaction.effects.find((each) => each.is(showMessages));
    return effect ? decorations(transaction.newDoc, effect.value) : shown.map(transaction.changes);
  },
  provide: (field) => cm.EditorView.decorations.from(field),
});

export class Editor {
  names = [];
  #states = new Map(); // each file keeps its cursor and its undo history
  #file = "";
  #extensions;
  #view;

  constructor(parent, keywords, onChange) {
    const language = cm.StreamLanguage.define({
      token(stream) {
        if (stream.match(/#.*/)) return "comment";
        if (stream.match(/"(?:[^"\\]|\\.)*"?/)) return "string";
        if (stream.match(/\d[\d.-]*/)) return "number";
        if (stream.match(/[A-Za-z]\w*/)) return keywords.includes(stream.current()) ? "keyword" : null;
        stream.next();
        return null;
      },
      languageData: { commentTokens: { line: "#" }, autocomplete: (context) => this.#complete(context, keywords) },
    });
    this.#extensions = [
      cm.basicSetup,
      cm.themes.githubLight,
      cm.EditorView.lineWrapping,
      cm.EditorView.contentAttributes.of({ "aria-label": "Rule text" }),
      cm.EditorView.updateListener.of((update) => update.docChanged && onChange(update.state.doc.toString())),
      language,
      diagnostics,
    ];
    this.#view = new cm.EditorView({ parent });
  }

  #complete(context, keywords) {
    const word = context.matchBefore(/[A-Za-z][\w.]*/);
    const before = context.state.sliceDoc(context.state.doc.lineAt(context.pos).from, context.pos);
    const inProse = /#/.test(before) || (before.split('"').length % 2 === 0 && !/\{[{%][^}]*$/.test(before));
    if (inProse || (!word && !context.explicit)) return null;
    const options = [
      ...this.names.map((label) => ({ label, boost: label.includes(".") ? -1 : 1 })),
      ...keywords.filter((label) => !this.names.includes(label)).map((label) => ({ label, detail: "keyword" })),
    ];
    // Enter after a finished word must start a new line, not take a longer name.
    if (!context.explicit && options.some((each) => each.label === word.text)) return null;
    return { from: word?.from ?? context.pos, options };
  }

  show(file, text) {
    if (file === this.#file && this.#view.state.doc.toString() === text) return;
    this.#states.set(this.#file, this.#view.state);
    const kept = this.#states.get(file);
    const fresh = () => cm.EditorState.create({ doc: text, extensions: this.#extensions });
    this.#file = file;
    this.#view.setState(kept?.doc.toString() === text ? kept : fresh());
  }

  // As an edit, so that it can be undone.
  replace(text) {
    const { doc, selection } = this.#view.state;
    const anchor = Math.min(selection.main.head, text.length);
    this.#view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, selection: { anchor } });
  }

  mark(messages) {
    this.#view.dispatch({ effects: showMessages.of(messages.filter((each) => each.file === this.#file)) });
  }

  goTo(number) {
    const { doc } = this.#view.state;
    const anchor = doc.line(Math.min(number, doc.lines)).from;
    const effects = cm.EditorView.scrollIntoView(anchor, { y: "start", yMargin: 90 });
    this.#view.dispatch({ selection: { anchor }, effects });
    this.#view.focus();
  }
}
