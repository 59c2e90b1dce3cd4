// Shows how one figure came about.

import { ask, element, ruleLink } from "./dom.js";
import { request } from "./state.js";
import { t } from "./texts.js";

const code = (text) => element("code", {}, text);
const entry = (term, ...content) => [element("dt", {}, term), element("dd", {}, content.flat())];
const named = (rule) => ruleLink(`${rule.name} (${rule.file}:${rule.line})`, rule);
const source = (rule) => element("div", { className: "quiet" }, [rule.certainty, rule.source].filter(Boolean).join(": "));

function figureEntries(figure) {
  return [
    entry(t("formula"), code(figure.formula)),
    ...figure.where.map((each) => entry(t("where"), code(`${each.name} = ${each.formula} = ${each.value ?? t("unknown")}`))),
    entry(t("with_values"), code(figure.with_values)),
    entry(t("unrounded"), code(figure.unrounded ?? t("unknown"))),
    entry(t("rounding"), figure.rounding ?? t("none")),
    ...figure.clauses.map((rule, position) =>
      entry(position ? t("exception") : t("clause"), named(rule), position > 0 && `: ${rule.reason}`, source(rule)),
    ),
    ...figure.not_applied.map((rule) => entry(t("not_used"), named(rule), `: ${rule.reason}`)),
  ];
}

// Row 0 stands for the factor.
export async function explain(row, name, title) {
  const { factor, series } = await request("drafts/explain", { row });
  const own = row ? series[0] : null;
  const figure = own ? own.figures.find((each) => each.name === name) : factor;
  const exemptions = (own?.exemptions ?? []).map((rule) =>
    entry(rule.applies ? t("exempt") : t("not_exempt"), named(rule), `: ${rule.reason}`),
  );
  const subject = figure ? `${title} = ${figure.value}` : title;
  const entries = [...(figure ? figureEntries(figure) : []), ...exemptions];
  await ask(own ? t("row", own.product, row, subject) : subject, element("dl", {}, entries.flat()));
}
