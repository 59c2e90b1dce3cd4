"""The analysis behind an editor: it survives any text, and knows where each name stands and what it means."""

import random
import re
from pathlib import Path

import pytest

from ecrules import EcrulesError, bundled, limits
from ecrules.language.loading.compiling import analyse, compile_rules
from ecrules.language.loading.loader import read_rule_texts
from ecrules.language.model import declarations as d
from ecrules.language.model import templates
from ecrules.language.model.expressions import GroupFunction, Op
from ecrules.language.model.rulebook import RECORD
from ecrules.language.syntax.parser import keywords
from ecrules.language.syntax.written_names import Meaning
from ecrules.language.types.inference import TYPES, UNITS
from tests.forms.house import BASE


def analysed(text, **more):
    return analyse({"base.ecr": BASE, "own.ecr": text, **more}, Path("rules"), "")


def text_at(analysis, place):
    line = analysis.rules.texts[analysis.rules.relative(place.file)].split("\n")[place.line - 1]
    return line[place.column - 1 : place.column - 1 + place.length]


def own_uses(text):
    analysis = analysed(text)
    uses = [use for use in analysis.uses if use.place.file == "own.ecr"]
    assert all(text_at(analysis, use.place) == use.name for use in uses)
    return uses


def told(text):
    """Each use with its meaning and the lines that declare it."""
    return [
        (use.name, use.meaning, *(node.place.text.strip().partition(" :")[0] for node in use.declarations))
        for use in own_uses(text)
        if not use.declares
    ]


@pytest.fixture(scope="module", params=[bundled.RULES, bundled.RULES.parent / "releases" / "1" / "rules"])
def shipped(request):
    return analyse(read_rule_texts(request.param), request.param, "rules/")


def test_each_use_in_the_shipped_rules_is_in_its_place_and_is_known(shipped):
    assert not shipped.has_errors
    for use in shipped.uses:
        assert text_at(shipped, use.place) == use.name
        assert use.declarations or use.meaning is Meaning.PLACEHOLDER or use.name in ("all", "clauses"), use


def test_each_declaration_of_a_use_is_a_use_too(shipped):
    declared = {use.place for use in shipped.uses if use.declares}
    for use in shipped.uses:
        assert all(node.place in declared for node in use.declarations if node.place.file), use


def names_nothing(word, before, line):
    """The words that the grammar reads as names, although the program gives them their meaning."""
    return (
        (before == ":" and word in TYPES)
        or (before == "," and line.keyword in d.LANGUAGES)
        or before in ("show", "languages", "uncovered")
        or (before == "about" and word in list(d.Aspect))
        or (line.keyword == "expect_action" and before == "for")
        or (line.keyword in ("languages", "expect_text", "expect_draft") and word in d.LANGUAGES)
        or (word in (*GroupFunction, Op.ABS) and f"{word}(" in word.place.text)
    )


def test_each_name_in_the_shipped_rules_is_a_use(shipped):
    places = {use.place for use in shipped.uses}
    lines = [line for blocks in shipped.blocks.values() for top in blocks for _, line in top.descendants()]
    for line in lines:
        for before, word in zip(["", *line.line.words], line.line.words, strict=False):
            if word.type == "NAME":
                assert (word.place in places) != names_nothing(word, before, line), word.place


def test_each_placeholder_in_the_shipped_rules_is_found(shipped):
    for node in shipped.rules.nodes:
        for owner in (node, *getattr(node, "items", ()), *getattr(node, "announcement", ())):
            for text in (text for wording in getattr(owner, "words", ()) for text in wording.texts):
                spans = templates.placeholder_spans(text)
                assert {span.text for span in spans} == set(templates.analyse(text).placeholders)


def test_a_name_means_what_its_line_says():
    text = """\
group listed = option, future
clause strike
  for listed in split when type = "option" and 1 < event.ratio < 3
  set strike = strike * R
  round half up to lots places
clause other
  exception to strike
  about formula of strike
  keep strike
section notes
  about other
  include notes
  table new_strike per product
"""
    assert told(text) == [
        ("option", "contract type", "contract option"),
        ("future", "contract type", "contract future"),
        ("listed", "group", "group listed = option, future"),
        ("split", "kind", "event split"),
        ("type", "value", "column type"),
        ("option", "contract type", "contract option"),
        ("event.ratio", "value", "term ratio"),
        ("strike", "value", "column strike"),
        ("strike", "value", "column strike"),
        ("R", "value", "factor R as r_factor"),
        ("lots", "value", "column lots"),
        ("strike", "clause", "clause strike"),
        ("strike", "value", "column strike"),
        ("strike", "value", "column strike"),
        ("other", "clause", "clause other"),
        ("notes", "section", "section notes"),
        ("new_strike", "value", "column strike"),
        ("product", "value", "column product"),
    ]


def test_a_name_in_a_shared_rule_means_that_of_each_kind_it_applies_to():
    text = "event other\n  let ratio = 2\n  factor R = ratio\nlet all = ratio\nlet one = ratio\n  in split\n"
    assert [use[2:] for use in told(text) if use[0] == "ratio"] == [
        ("let ratio = 2",),
        ("term ratio", "let ratio = 2"),
        ("term ratio",),
    ]


def test_names_in_a_test():
    text = """\
event other
  term size : number
test "t"
  given other on 2024-06-14 with size = 2, r_factor = 1
  expect event.size = 2
  expect no action none for MUS
  expect text "strike" in result en
  | type   |  size | new_strike | r_factor |  # strike
  | future | 1     | any        | 1        |
"""
    assert told(text) == [
        ("other", "kind", "event other"),
        ("size", "value", "term size"),
        ("r_factor", "value", "factor R as r_factor"),
        ("event.size", "value", "term size"),
        ("none", "action"),
        ("result", "document", "document result"),
        ("type", "value", "column type"),
        ("size", "value", "column size"),
        ("new_strike", "value", "column strike"),
        ("r_factor", "value", "factor R as r_factor"),
        ("future", "contract type", "contract future"),
    ]


def test_placeholders_of_the_program_and_of_an_action():
    text = 'action a\n  at t\n  with size = 1\n  de "{{ size }} {{ timing }} {{ strike | label }}"\n'
    assert told(text)[1:] == [
        ("size", "value", "with size = 1"),
        ("timing", "placeholder"),
        ("strike", "value", "column strike"),
    ]


# Each has the unknown name once as a placeholder, at the mark.
WORDINGS = [
    '  de "Der Preis ist {{ ^Preis }}."',
    '  de "Ein \\"Preis\\" \\\\ \\n {{^Preis}}"',
    '  de "Der Preis" "ist {{ ^Preis }}"',
    '  de "Der Preis"  # Preis\n      ""\n      "\\"ist\\" {{ ^Preis }}"',
    '  de "Der Preis {{"\n      "^Preis }}"',
    '  de "Preis", plural "Preis {{ ^Preis }}"',
    '  de "{# Preis #}   {%- if not (company and ^Preis) -%}   Preis{% endif %}"',
    "  de \"{% raw %}{{ Preis }}{% endraw %} {{ R | count('Preis', 'Preise') }} {{ ^Preis }}\"",
]
OWNERS = [f"clause c\n  set strike = 1\n{wording}" for wording in WORDINGS]
OWNERS.append('check c\n  require product != "Preis" else "Preis"\n      "{{ ^Preis }}"')
OWNERS.append('check c\n  warn when product = "{{ Preis }}" that "Preis {{ ^Preis }}"')


def marked(text):
    before = text[: text.index("^")].split("\n")
    return text.replace("^", ""), (len(before), len(before[-1]) + 1, 5)


@pytest.mark.parametrize("text", OWNERS)
def test_a_placeholder_and_its_message_have_the_true_place(text):
    text, place = marked(text)
    assert [use.place[1:4] for use in own_uses(text) if use.name == "Preis"] == [place]
    assert [fault.place[1:4] for fault in analysed(text).findings if "'Preis'" in fault.message] == [place]


def test_a_figure_in_wording_has_the_true_place():
    text, place = marked('section s\n  de "Zweig {# zwölf #} zwölfte"\n      "in ^zwölf Tagen"')
    assert [fault.place[1:4] for fault in analysed(text).findings if "figure" in fault.message] == [place]


def test_a_half_typed_file_keeps_the_rest():
    text = """\
clause good
  set strike = strike + fee
  when size >
clause
  set size = lots
exemption unfinished
  for future
let fee = 1
  de "die {{ strike }} und {{ si
  en "the {{ size }} and {{ lo"
"""
    analysis = analysed(text)
    assert [fault.place.line for fault in analysis.findings if fault.is_error] == [3, 4, 6, 9]
    assert list(analysis.rules.clauses) == ["good"] and "fee" in analysis.rules.lets
    assert [use.name for use in own_uses(text)] == [
        *("good", "strike", "strike", "fee", "size", "lots", "unfinished", "future", "fee", "size", "lo")
    ]
    with pytest.raises(EcrulesError) as caught:
        compile_rules(analysis.rules.texts, Path("rules"), "")
    assert caught.value.diagnostics == analysis.findings


def test_a_block_ends_with_its_last_word():
    text = 'event e\n  term t : number\n    de "a"\n        "b"  # c\n  factor R = 1\n\n# d\nlet a = 1\n'
    event, let = analysed(text).blocks["own.ecr"]
    assert [block.end[1:3] for block in (event, event.children[0], let)] == [(5, 15), (4, 12), (8, 10)]


@pytest.mark.parametrize(
    "texts",
    [
        {"text": "let a = 1\n" + "no rule\n" * 2 * limits.REPORTED_FAULTS},
        {"text": "let a = 1\nlet b = " + "-" * 3000 + "1 < strike < 2"},
        {"text": "let a = 1\nlet b = " + "(" * 3000 + "1"},
        {"text": "let a = 1\nlet b = " + "1+" * limits.LINE_CHARACTERS},
        {"text": 'let a = 1\n  de "{{ ' + "(" * 3000 + ' }}"'},
        {"text": "let a = 1\nlet b = " + "(1 < " * 40 + "strike" + " < 2)" * 40},
        {"text": "let a = 1\n", RECORD: "<<<<<<< HEAD"},
    ],
)
def test_what_is_far_from_a_rule_is_a_finding(texts):
    analysis = analysed(**texts)
    assert analysis.has_errors and "a" in analysis.rules.lets
    assert "a" in [use.name for use in analysis.uses]


SAMPLE = """\
group listed = option, future
provision p "1.2"
bands step by strike
  | below | step |
  | 10    | 5%   |
  |       | 0.5  |
column side : choice, default "C", needed for option
  choice C
timing t = ex_date + 1 trading day
event other
  term cash : price, paid in currency
  let half = cash / 2
  require 0 < cash <= 9 else "it is {{ cash }}"
  factor R = 1
  factor R = 2
    for future
  cite p "(1)"
clause strike
  for listed when side is one of ("C")
  set strike = max(strike * R, sum(strike where lots > 1) per product)
  round half up to a multiple of step
  de "{{ sentence }} {% if lots %}x{% endif %}"
clause flexible
  exception to strike
  about formula of R
  keep strike
action a
  at t
  with n = 1
  gives status gone
section s
  include s
  show clauses of strike
  table strike per product
test "t"
  given other on 2024-06-14 with cash = 1
  expect text "a" in result
  | strike | new_strike |
  | 1      | 1          |
"""


def test_no_state_of_typing_raises():
    chance = random.Random(1)
    words = re.split(r"(\s+)", SAMPLE)
    pieces = [*keywords(), *words, *'"(),=|#{}\n\r\0\\']
    texts = [SAMPLE[:end] for end in range(0, len(SAMPLE), 7)]
    for _ in range(200):
        damaged = list(words)
        for position in chance.sample(range(len(words)), 3):
            damaged[position] = chance.choice(["", chance.choice(pieces)])
        texts.append("".join(damaged))
    for text in texts:
        own_uses(text)


def test_each_type_of_number_has_a_unit():
    assert set(d.NUMBER_TYPES) == set(UNITS)
