// Small helpers. Text reaches the page only as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter(Boolean));
  return node;
}

export function setOptions(select, options, chosen) {
  const wanted = JSON.stringify(options);
  if (select.dataset.options !== wanted) {
    select.dataset.options = wanted;
    select.replaceChildren(...options.map(([value, label]) => new Option(label, value)));
  }
  select.value = chosen;
}

export function ruleLink(label, { file, line }) {
  const onclick = () => document.dispatchEvent(new CustomEvent("open-rule", { detail: { file, line } }));
  return element("button", { className: "link", onclick }, label);
}

export function messageItems(messages) {
  return messages.map((each) =>
    element(
      "li",
      { className: each.severity },
      element("b", {}, each.severity === "error" ? "Error " : "Warning "),
      each.label && [each.file.endsWith(".ecr") && each.line ? ruleLink(each.label, each) : each.label, ": "],
      each.message,
      each.hint && element("span", { className: "quiet" }, ` — ${each.hint}`),
    ),
  );
}

// Resolves to the label of the button that was pressed, or to "" after Escape. The last button is the main one.
export function ask(title, content, labels = ["Close"]) {
  const dialog = byId("dialog");
  const buttons = labels.map((label) => element("button", { onclick: () => dialog.close(label) }, label));
  buttons.at(-1).className = "primary";
  const heading = element("h2", { id: "dialog-title" }, title);
  dialog.replaceChildren(heading, element("div", {}, content), element("footer", {}, buttons));
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue)));
}

export async function askName(title, value) {
  const input = element("input", { value, ariaLabel: "File name" });
  input.onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    byId("dialog").close("OK");
  };
  return (await ask(title, input, ["Cancel", "OK"])) === "OK" ? input.value.trim() : "";
}
