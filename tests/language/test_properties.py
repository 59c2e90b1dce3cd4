import re
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from ecrules import EcrulesError, adjust, bundled, draft
from ecrules.language.loading.compiling import compile_rules, parse_file
from ecrules.language.loading.loader import read_rule_texts
from ecrules.language.model.rule_text import rule_text
from ecrules.language.syntax.formatter import format_rules
from ecrules.language.syntax.parser import keywords, scan
from tests.support import RULE_TEXTS, example

ALL_TEXTS = {name: text for name, text in read_rule_texts(bundled.RULES).items() if name.endswith(".ecr")}
PIECES = [*keywords(), *'"(),=+-*/|#{}\n\t', "0", "1.5", "2025-11-14", "strike", "R", "„", "{{ R }}", "{%"]

leaves = st.sampled_from(["strike", "R", "1", "0.50", "2025-11-14", '"a # b"', "yes", "a is given"])
OPERATORS = [*"+-*/<=", "and", "or", "otherwise"]
SHAPES = [
    *(f"({{0}}) {operator} ({{1}})" for operator in OPERATORS),
    *("not ({0})", "-({0})", "({0}) if ({1}) else {0}", "({0} rounded half even to 2 places)"),
    "sum({0} where ({1})) per product",
]
expressions = st.recursive(
    leaves,
    lambda inner: st.builds(str.format, st.sampled_from(SHAPES), inner, inner),
    max_leaves=8,
)


def nodes(text):
    parsed = parse_file("a.ecr", text)
    assert not parsed.faults
    return parsed.nodes


def comments(text):
    return [w.rstrip() for line in text.split("\n") for w in scan("", 0, line) if w.type == "COMMENT"]


def untidy(text, chance):
    lines = []
    for line in text.split("\n"):
        indent = re.match(" *", line)[0]
        words = (" " * chance.randint(1, 3)).join(scan("", 0, line))
        lines.append(indent * 2 + words + chance.choice(["", "", " ", "  # note"]))
        lines += chance.choice([[], [], [], ["", ""], ["   # aside"]])
    return "\n".join(lines)


@settings(max_examples=60)
@given(st.sampled_from(sorted(ALL_TEXTS)), st.randoms(use_true_random=True))
def test_formatting_is_idempotent_and_keeps_tree_and_comments(name, chance):
    text = untidy(ALL_TEXTS[name], chance)
    formatted = format_rules(text)
    assert format_rules(formatted) == formatted
    assert nodes(formatted) == nodes(text) == nodes(ALL_TEXTS[name])
    assert comments(formatted) == comments(text)


@given(expressions)
def test_formatting_and_printing_keep_an_expression(expression):
    (let,) = nodes(f"let a = {expression}")
    assert nodes(format_rules(f"let a={expression}")) == (let,)
    assert nodes(f"let a = {rule_text(let.formula)}") == (let,)


def test_layout():
    text = 'clause  a # why\nset x=-(b+c)*2\ntest "t"\n given k on 2024-01-01\n|a|bb|\n | ccc | d\n'
    assert format_rules(text) == (
        'clause a  # why\n  set x = -(b + c) * 2\n\ntest "t"\n  given k on 2024-01-01\n'
        "  | a   | bb |\n  | ccc | d  |\n"
    )


def damaged(text, chance):
    words = re.split(r"(\s+)", text)
    for _ in range(chance.randint(1, 2)):
        position = chance.randrange(len(words))
        words[position] = chance.choice(
            ["", chance.choice(PIECES), chance.choice(words), words[position][:-1]]
        )
    return "".join(words)


@settings(max_examples=200)
@given(
    st.sampled_from(sorted(RULE_TEXTS)),
    st.sampled_from(["meyer-burger", "special-dividend"]),
    st.randoms(use_true_random=True),
)
def test_damaged_rules_give_a_diagnostic_or_work(name, event, chance):
    try:
        rules = compile_rules(RULE_TEXTS | {name: damaged(RULE_TEXTS[name], chance)}, Path("rules"), "rules/")
        assert "ENTWURF" in draft(*example(event), rules=rules).text
        assert list(adjust(*example(event), rules=rules).rows())
    except EcrulesError as error:
        assert all(each.place.file for each in error.diagnostics if each.code < "E4")
        assert not re.search(r"__ANON|\$END|\b(?:LPAR|RPAR|NAME|STRING)\b(?! = | ?')", str(error))
