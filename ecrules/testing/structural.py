"""Changes to where a rule applies, and rules that are deleted or added: the edits that leave prose behind."""

from collections.abc import Iterable, Iterator

from ecrules.language.model import declarations as d
from ecrules.language.model.expressions import Aggregate, GroupFunction, Name
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.syntax.blocks import Block
from ecrules.language.syntax.tokens import Word
from ecrules.testing.edits import Change, replaced

AddedRule = tuple[str, d.Declaration, str]

_RULES = ("clause", "exemption", "action")
_DAYS = {"ex_date": "last_cum_date", "last_cum_date": "ex_date"}
_PROBE = "added_by_mutation"


def _scope_changes(rules: Rulebook, block: Block) -> Iterator[Change]:
    """Each name gives way to a part of what it stands for, or else to another."""
    known = rules.types if block.keyword == "for" else rules.kinds
    named = rules.expand(block.values[0])
    for name in block.values[0]:
        members = [each for each in known if each in rules.expand((name,))]
        # A type stands for those that are like it as well, and so may be no part but the whole.
        parts = [each for each in members if not rules.expand((Name(each),)).issuperset(members)]
        others = [each for each in known if each not in named]
        if candidates := parts or others:
            yield replaced(name.place, candidates[0])


def grouping_changes(node: Aggregate, words: list[Word]) -> Iterator[Change]:
    """A sum becomes the least of its parts, and each column after 'per' is dropped."""
    if node.function == GroupFunction.SUM:
        yield replaced(node.place, GroupFunction.MIN)
    places = [word.place for word in words]
    for column in node.per:
        first = last = places.index(column.place)
        if len(node.per) == 1:
            first, last = (first - 2, last + 1) if words[first - 1] == "(" else (first - 1, last)
        elif column is node.per[0]:
            last += 1
        else:
            first -= 1
        yield f"'per {column.name}' is dropped", [(place, "") for place in places[first : last + 1]]


def structural_changes(rules: Rulebook, top: Block, block: Block) -> Iterator[Change]:
    if block.keyword in ("for", "in") and (
        top.keyword in _RULES or (top.keyword, block.keyword) == ("event", "for")
    ):
        yield from _scope_changes(rules, block)
    elif block.keyword == "timing" and block.values[1]:
        names = (word for word in block.line.words[2:] if word in _DAYS)
        yield from (replaced(word.place, _DAYS[word]) for word in names)
    elif block.keyword == "like":
        yield "'like' is deleted", [(word.place, "") for word in block.line.words]
    elif block.keyword == "clause":
        places = dict.fromkeys(word.place for _, each in block.descendants() for word in each.line.words)
        yield "the clause is deleted", [(place, "") for place in places]


def added_rules(rules: Rulebook) -> Iterator[AddedRule]:
    """Each with its description, the rule that it cuts into, and its text. They come for all series of a
    contract type, and for those that each yes/no column picks."""
    flags = [name for name, column in rules.columns.items() if column.type == Name("flag") and column.default]
    for flag in ("", *flags):
        yield from _added_exceptions(rules, flag)
        yield from _added_exemptions(rules, flag)


def _when(flag: str) -> str:
    return f" when {flag}" if flag else ""


def _family(rules: Rulebook, base: d.Clause, clauses: Iterable[d.Clause]) -> list[str]:
    """A clause and the exceptions to it, at any depth."""
    return [clause.name for clause in clauses if clause is base or base.name in rules.ancestors[clause.name]]


def _added_exceptions(rules: Rulebook, flag: str) -> Iterator[AddedRule]:
    condition = f"  when {flag}\n" if flag else ""
    for target, clauses in rules.clauses_for.items():
        if target not in rules.columns:
            continue
        for base in clauses:
            if base.exception_to:
                continue
            family = ", ".join(_family(rules, base, clauses))
            text = f"\nclause {_PROBE}\n  exception to {family}\n{condition}  keep {target}\n"
            description = f"clause {base.name}: an exception keeps {target}{_when(flag)}"
            yield description, base, f"{text}  certainty stated\n"


def _added_exemptions(rules: Rulebook, flag: str) -> Iterator[AddedRule]:
    for name, contract in rules.types.items():
        text = f"\nexemption {_PROBE}\n  for {name}\n  when {flag or 'yes'}\n  certainty stated\n"
        yield f"contract {name}: an exemption is added{_when(flag)}", contract, text
