"""Writes docs/rulebook.md from the bundled rules: python tools/rulebook_page.py"""

from collections.abc import Iterator
from pathlib import Path

from ecrules import Rulebook, load_rules
from ecrules.language import declarations as d
from ecrules.language.checks.references import declarations
from ecrules.language.printing import rounding_text, rule_text

PAGE = Path(__file__).parent.parent / "docs" / "rulebook.md"
_INTRODUCTION = """# The bundled rulebook

Generated from `rules/` by `python tools/rulebook_page.py`. The wording of Eurex's contract specifications
was not available, so each rule says how sure it is:

- **stated**: a Eurex circular or page says so.
- **reconstructed**: no text at hand says so, but it reproduces Eurex's published figures.
- **unconfirmed**: an inference. Drafts mark it, and a run lists it.
"""


def _row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def _table(*titles: str) -> Iterator[str]:
    yield from ("", _row(*titles), _row(*["---"] * len(titles)))


def _terms(terms: list[d.Field]) -> Iterator[str]:
    yield from _table("Term", "Type", "Needed", "Meaning")
    for term in terms:
        needed = (
            "yes"
            if term.required
            else "after the close"
            if d.Trait.KNOWN_AFTER_CLOSE in term.traits
            else "no"
        )
        default = f", default `{rule_text(term.default)}`" if term.default else ""
        yield _row(f"`{term.name}`", term.type.name, needed + default, term.help)


def _kind(rules: Rulebook, kind: d.EventKind) -> Iterator[str]:
    yield from ("", f"### `{kind.name}`", "", kind.help)
    yield from _terms([t for t in rules.terms_of(kind).values() if t in kind.terms or t.scope.kinds])
    formulas = [each for each in (*kind.lets, kind.factor) if each and each.formula]
    lines = [f"{each.name} = {rule_text(each.formula)}" for each in formulas if each.formula]
    lines += [f"require {rule_text(each.condition)}" for each in kind.requirements if each.refuses]
    yield from ("", "```", *lines, "```")
    if not kind.factor:
        yield from ("", "It has no factor: strikes, sizes and versions stay as they are.")


def _scope(rules: Rulebook, clause: d.Clause) -> str:
    scope = clause.scope
    parts = [
        f"{word} {', '.join(f'`{each.name}`' for each in names)}"
        for word, names in (("exception to", clause.exception_to), ("for", scope.types))
        if names
    ]
    parts += [f"{word} {rules.day(day)}" for word, day in scope.days]
    return "; ".join([*parts, *([f"when `{rule_text(scope.condition)}`"] if scope.condition else [])])


def _doubts(rules: Rulebook) -> Iterator[str]:
    owner, rows = "", []
    rule: d.Declaration | None
    for node in declarations(rules):
        owner = node.name if isinstance(node, d.EventKind) else owner
        if isinstance(node, d.EventKind):
            subject, rule = f"{node.factor.name} of `{owner}`" if node.factor else "", node.factor
        elif isinstance(node, d.Provision) and node not in rules.provisions.values():
            subject, rule = f"paragraphs cited for `{owner}`", node
        elif isinstance(node, d.Clause | d.Exemption | d.Action) or getattr(node, "role", "") == "let":
            subject, rule = f"`{node.name}`", node
        else:
            continue
        if rule:
            levels = [rule.provenance.certainty.value]
            levels += [
                f"{level} for {', '.join(f'`{t.name}`' for t in types)}"
                for level, types in rule.provenance.by_type
            ]
            if levels != ["stated"]:
                rows.append(_row(subject, "; ".join(levels), rule.provenance.source))
    yield from dict.fromkeys(rows)


def page(rules: Rulebook) -> str:
    lines = [_INTRODUCTION, "## Kinds of event", ""]
    if (factor := rules.factor) and factor.rounding:
        lines.append(
            f"{factor.name} is rounded {rounding_text(factor.rounding)}. "
            f"A kind with a factor takes `{factor.column}`, and every kind takes these terms:"
        )
    lines += _terms([term for term in rules.terms.values() if not term.scope.kinds])
    for kind in rules.kinds.values():
        lines += _kind(rules, kind)
    lines += ["", "## Clauses", *_table("Clause", "Applies", "Formula", "Rounding")]
    for target, clauses in rules.clauses_for.items():
        for clause in clauses:
            formula = f"`{rules.output_name(target)} = {rule_text(clause.formula)}`" if clause.formula else ""
            rounding = rounding_text(clause.rounding) if clause.rounding else ""
            lines.append(_row(f"`{clause.name}`", _scope(rules, clause), formula, rounding))
    lines += [
        "",
        "## Reconstructed and unconfirmed rules",
        *_table("Rule", "Certainty", "Source"),
        *_doubts(rules),
    ]
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(load_rules()), "utf-8")
