"""The values that a column of choices or of contract types can have."""

from ecrules.diagnostics import Code, Diagnostic, suggestion
from ecrules.diagnostics.messages import say
from ecrules.language.model.expressions import Expression, Literal, Name, Operation
from ecrules.language.model.rulebook import TYPE, Rulebook


def is_written_in(node: Operation, part: Expression) -> bool:
    """Whether a side of its normal form stands in the comparison itself, and not behind a let."""
    return any(operand is part for operand in node.operands)


def unknown_choice(
    rules: Rulebook, code: Code, subject: Expression, value: Expression, allows_groups: bool
) -> list[Diagnostic]:
    """Reports a written value that such a column never has."""
    if not (isinstance(subject, Name) and isinstance(value, Literal)):
        return []
    column = rules.columns.get(subject.name)
    if column is None or column.type.name not in ("choice", "contract"):
        return []
    known = [choice.name for choice in column.choices] or list(rules.types)
    if value.text in known:
        return []
    if allows_groups and column.name == TYPE and not rules.expand((Name(value.text),)).isdisjoint(known):
        return []
    problem = say("'{subject}' is never \"{name}\"", subject=column.name, name=value.text)
    return [Diagnostic(code, problem, value.place, suggestion(value.text, known))]
