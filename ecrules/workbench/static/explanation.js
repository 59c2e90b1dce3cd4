// Shows how one figure came about.

import { ask, element, ruleLink } from "./dom.js";
import { request } from "./state.js";

const code = (text) => element("code", {}, text);
const entry = (term, ...content) => [element("dt", {}, term), element("dd", {}, content.flat())];
const named = (rule) => ruleLink(`${rule.name} (${rule.file}:${rule.line})`, rule);
const source = (rule) => element("div", { className: "quiet" }, [rule.certainty, rule.source].filter(Boolean).join(": "));

function figureEntries(figure) {
  return [
    entry("Formula", code(figure.formula)),
    ...figure.where.map((each) => entry("where", code(`${each.name} = ${each.formula} = ${each.value ?? "unknown"}`))),
    entry("With values", code(figure.with_values)),
    entry("Unrounded", code(figure.unrounded ?? "unknown")),
    entry("Rounding", figure.rounding ?? "none"),
    ...figure.clauses.map((rule, position) =>
      entry(position ? "Exception" : "Clause", named(rule), position > 0 && `: ${rule.reason}`, source(rule)),
    ),
    ...figure.not_applied.map((rule) => entry("Not used", named(rule), `: ${rule.reason}`)),
  ];
}

// Row 0 stands for the factor.
export async function explain(row, name) {
  const { factor, series } = await request("explain", { row });
  const own = row ? series[0] : null;
  const figure = own ? own.figures.find((each) => each.name === name) : factor;
  const exemptions = (own?.exemptions ?? []).map((rule) =>
    entry(rule.applies ? "Exempt" : "Not exempt", named(rule), `: ${rule.reason}`),
  );
  const subject = figure ? `${name} = ${figure.value}` : name === "status" ? own.status : `no clause changes ${name}`;
  const entries = [...(figure ? figureEntries(figure) : []), ...exemptions];
  await ask(own ? `${own.product}, row ${row}: ${subject}` : subject, element("dl", {}, entries.flat()));
}
