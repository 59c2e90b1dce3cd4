import ast

import pytest

from ecrules import EcrulesError, draft
from ecrules.circular.facts.figures import VERBS
from ecrules.circular.plan import calculations
from ecrules.circular.wording import conditions
from ecrules.language.loading.phrasebook import phrase_wording
from ecrules.language.model.expressions import Op
from ecrules.language.model.phrases import PHRASES
from tests.drafts.small import ROUNDINGS, circular, codes, job, small
from tests.support import RELEASE_1_TEXTS, ROOT, example, rules_with
from tests.test_message_keys import IMPORTS_SAY

LANGUAGE_1 = "language 2\n", ""
TIMES = """
phrase multiplied
  de "wird mit {{ a | dative }} malgenommen", plural "werden mit {{ a | dative }} malgenommen"
  en "is scaled by {{ a }}", plural "are scaled by {{ a }}"
"""


def phrase(name, german, english):
    return f'phrase {name}\n  de "{german}"\n  en "{english}"\n'


def test_a_phrase_of_the_rules_replaces_the_default():
    rules = small(TIMES, phrase("draft_mark", "VORLÄUFIG", "PRELIMINARY"))
    assert not rules.warnings
    assert "Der Basispreis wird mit dem R-Faktor malgenommen und auf zwei" in circular(rules)
    assert "The strike is scaled by the R-factor" in circular(rules, "en")
    assert circular(rules).startswith("VORLÄUFIG\n")


def test_the_words_for_a_key_of_the_event_are_declined():
    rules = small(
        phrase("ex_date", "der erste Handelstag", "first day"),
        ("clause version\n", "clause version\n  when expiry > ex_date\n"),
    )
    assert "Verfall nach dem ersten Handelstag" in circular(rules)


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (phrase("because", "Das hat Gründe.", "As {{ condition }}."), "W404", "{{ condition }}"),
        (TIMES.replace("werden mit {{ a | dative }}", "werden"), "W404", "{{ a }}"),
        (phrase("unchanged", "bleibt", "stays"), "W402", "plural"),
        (phrase("draft_mark", "ENTWURF 2", "DRAFT"), "W403", "'2'"),
        ('phrase draft_mark\n  de "ENTWURF"', "W402", "English"),
    ],
)
def test_a_phrase_is_checked_like_other_wording(text, code, words):
    warnings = small(text).warnings
    assert warnings and all(each.code == code and words in str(each) for each in warnings)


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        (TIMES.replace("multiplied", "multiplyed"), "E202", "did you mean 'multiplied'?"),
        (
            phrase("because", "Weil {{ conditon }}.", "As {{ condition }}."),
            "E203",
            "did you mean 'condition'?",
        ),
        (phrase("overrides", "Vor {{ what | dativ }}.", "Over {{ what }}."), "E401", "unknown filter"),
        (TIMES + TIMES, "E201", "multiplied"),
    ],
)
def test_a_faulty_phrase_is_refused(text, code, words):
    with pytest.raises(EcrulesError) as caught:
        small(text)
    assert codes(caught.value.diagnostics) == [code] and words in str(caught.value)


def test_a_misspelt_case_gets_the_right_one_as_its_hint():
    with pytest.raises(EcrulesError, match="dative"):
        small(phrase("overrides", "Vor {{ what | dativ }}.", "Over {{ what }}."))


def test_a_phrase_that_lacks_a_language_falls_back_to_the_default():
    assert circular(small('phrase draft_mark\n  de "ENTWURF"'), "en") == circular(small(), "en")


def test_language_1_gets_the_phrases_of_release_1():
    text = circular(small(LANGUAGE_1, (ROUNDINGS, "")), "en")
    assert text.startswith("DRAFT – not a Eurex publication\n")
    assert "The strike is multiplied by the R-factor and rounded half up to two decimal places." in text


def test_the_rules_of_release_1_can_replace_a_phrase():
    text = draft(*example(), rules=rules_with(TIMES, RELEASE_1_TEXTS)).text
    assert "Die Basispreise werden mit dem R-Faktor malgenommen und kaufmännisch" in text


def test_the_rules_list_the_languages():
    rules = small(("languages de, en", "languages en"))
    assert job(rules).document().language == "en"
    with pytest.raises(EcrulesError, match="no language 'de'"):
        circular(rules, "de")


def defaults(*edits):
    rules = small((ROUNDINGS, ""), *edits)
    return {name: [phrase_wording(rules, name, each).texts for each in ("de", "en")] for name in PHRASES}


def test_every_phrase_has_a_default_and_those_of_language_2_name_no_exchange():
    assert all(map(all, defaults(LANGUAGE_1).values()))
    printed = {name: texts for name, texts in defaults().items() if name != "other_names"}
    assert not [name for name, texts in printed.items() if "Eurex" in str(texts) or not all(texts)]


@pytest.mark.parametrize("path", ["defaults/language_1.ecr", "defaults/marks.ecr", "rules/phrases.ecr"])
def test_the_defaults_pass_the_checks(path):
    assert not small((ROUNDINGS, (ROOT / path).read_text("utf-8"))).warnings


# Which argument of a function names a phrase.
TAKES_A_PHRASE = {"say": 0, "mark": 0, "phrase": 0, "_headed": 0, "phrase_wording": 1, "Statement": 2}


def literals(node):
    if isinstance(node, ast.IfExp):
        return literals(node.body) | literals(node.orelse)
    return {node.value} if isinstance(node, ast.Constant) and node.value else set()


def phrases_in(source):
    says_messages = IMPORTS_SAY.search(source) or "def say(key" in source
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call) and not (says_messages and ast.unparse(node.func) == "say"):
            position = TAKES_A_PHRASE.get(ast.unparse(node.func).rpartition(".")[2])
            if position is not None and position < len(node.args):
                yield from literals(node.args[position])


def test_every_phrase_that_the_program_names_is_listed():
    named = {
        name for path in (ROOT / "ecrules").rglob("*.py") for name in phrases_in(path.read_text("utf-8"))
    }
    assert {"because", "outdated", "draft_mark", "removed", "not_exist"} <= named
    assert named <= PHRASES.keys()


def test_every_phrase_that_the_program_looks_up_is_listed():
    tables = (
        VERBS,
        calculations._COMBINATIONS,
        conditions._COMPARISONS,
        *conditions._BY_SORT.values(),
    )
    looked_up = {name for table in tables for name in table.values()}
    assert looked_up | {Op.GIVEN, Op.MISSING} <= PHRASES.keys()
