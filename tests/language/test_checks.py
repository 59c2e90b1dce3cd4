import pytest

from ecrules import EcrulesError, limits, load_rules
from tests.support import RULE_TEXTS, rules_with, write

FEE = 'figure fee : price\n  de "die Gebühr"\n  en "fee"\n'


def clause(name, *lines):
    return "\n  ".join([f"clause {name}", *lines]) + "\n"


def two(first, second):
    return FEE + clause("a", "set fee = 1", *first) + clause("b", "set fee = 2", *second)


def worded(text):
    return FEE + clause("a", "set fee = 1", f'de "{text}"', 'en "{{ sentence }}"')


@pytest.mark.parametrize(
    ("text", "code", "words"),
    [
        ("let a = b + 1\nlet b = a + 1", "E206", "a -> b -> a"),
        (FEE + clause("a", "set fee = fee + 1"), "E206", "fee -> fee"),
        (
            clause("a", "exception to b", "keep strike") + clause("b", "exception to a", "keep strike"),
            "E206",
            "itself",
        ),
        ("let half = strike / 2\n" + FEE + clause("a", "set fee = half + 1"), "E301", "'fee' unrounded"),
        ("carry open_interest = open_interest * 2", "E301", "unrounded"),
        (FEE + clause("a", "set fee = contract_size"), "E204", "must be a price, but this is a share count"),
        (FEE + clause("a", "set fee = 1", "when strike"), "E204", "must be a condition"),
        (FEE + clause("a", "set fee = 1", "when new_strike > 1"), "E205", "a result of the clauses"),
        (FEE + clause("a", "set fee = 1", 'when type = "optoin"'), "E203", "did you mean 'option'?"),
        (FEE + clause("a", "set fee = strike", "round up to 99 places"), "E204", "0 to 20"),
        (FEE + clause("a", "set fee = 1", "from 2025-01-01", "before 2024-01-01"), "E207", "never in force"),
        (clause("a", "exception to strike", "set version = 1"), "E303", "must set 'strike'"),
        (clause("a", "set new_strike = 1"), "E203", "did you mean 'strike'?"),
        (clause("strike", "set strike = 1"), "E201", "declared twice"),
        ("let ex_date = 1", "E201", "built-in"),
        ('column other : text\n  alias "Basispreis"', "E201", "would mean both"),
        ("  round up to 2 places", "E110", "on its own"),
        ('section s\n  bullet\n    de "a"\n  for option', "E111", "could belong"),
        ("section loop\n  include loop\ndocument d\n  include loop", "E206", "included twice"),
        ('event e\n  de "{{ nothing }}"', "E203", "unknown name 'nothing'"),
        ('term t : price\n  de "der Wert", note "{{ nothing }}"', "E203", "unknown name 'nothing'"),
        ("no rule here\n" * 50_000, "E101", "cannot read 'no'"),
        ("language 4", "E116", "update ecrules"),
        (two([], []), "E302", "both set 'fee'"),
        (two(["for option"], ["when lepo"]), "E302", "both set 'fee'"),
        (two(["when lepo"], ["when flexible"]), "E302", "both set 'fee'"),
        (two(["when lepo or flexible"], ["when not lepo"]), "E302", "both set 'fee'"),
        (two(["until 2025-01-01"], ["from 2025-01-01"]), "E302", "both set 'fee'"),
        (worded("{{ company.__class__ }}"), "E401", "cannot calculate"),
        (worded("{{ R * 2 }}"), "E401", "cannot calculate"),
        (worded("{% for x in company %}x{% endfor %}"), "E401", "cannot calculate"),
        (worded("{% include 'x' %}"), "E401", "cannot calculate"),
        (worded("{{ company | center(9999999999) }}"), "E401", "unknown filter"),
        (worded("{% if company %}"), "E401", "not written correctly"),
        (worded("x" * (limits.WORDING_CHARACTERS + 1)), "E401", "limited to"),
        (worded("{{ R }}" * (limits.WORDING_MARKS + 1)), "E401", "limited to"),
        ("let a = " + "(1 + " * 100 + "1" + ")" * 100, "E104", "nested deeper"),
        ("let a = " + "9" * (limits.NUMBER_DIGITS + 1), "E104", "digits"),
        ("let a = " + "(" * limits.LINE_CHARACTERS, "E104", "longer than"),
        ("let a0 = 2\n" + "".join(f"let a{n + 1} = a{n} * a{n}\n" for n in range(25)), "E104", "written out"),
        ("".join(f"let a{n} = a{n + 1}\n" for n in range(900)) + "let a900 = 1", "E104", "written out"),
    ],
    ids=lambda value: value[:40],
)
def test_fault(text, code, words):
    with pytest.raises(EcrulesError) as caught:
        rules_with(text)
    assert any(each.code == code and words in str(each) for each in caught.value.diagnostics), caught.value


def test_too_many_chains_of_exceptions():
    text = "".join(
        clause(
            f"c{n}", f"exception to {', '.join(['version', *(f'c{m}' for m in range(n))])}", "keep version"
        )
        for n in range(40)
    )
    with pytest.raises(EcrulesError, match="chains of exceptions"):
        rules_with(text)


@pytest.mark.parametrize(
    "text",
    [
        two(["for option"], ["for futures"]),
        two(["when lepo"], ["when not lepo"]),
        two(["before 2025-01-01"], ["from 2025-01-01"]),
        two(["in split"], ["in bonus_issue"]),
        two(["when strike < 5"], ["when strike >= 5"]),
        two([], ["exception to a", "when lepo"]),
        "let table = 1\nlet round = table + 1\nlet test = round",
        "language 1",
        "language 2",
    ],
)
def test_no_fault(text):
    assert not rules_with(text).warnings


def test_a_clash_quotes_both_clauses():
    with pytest.raises(EcrulesError) as caught:
        rules_with(two([], []))
    assert "| clause a" in str(caught.value) and "| clause b" in str(caught.value)


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (worded("{{ sentence }} Es sind 8 Stellen."), "W403"),
        (worded("{{ sentence }} Es sind acht Stellen."), "W403"),
        (worded("Die Gebühr steigt."), "W404"),
        (FEE + clause("a", "set fee = 1", 'de "{{ sentence }}"'), "W402"),
        ("figure fee : price\n" + clause("a", "set fee = 1"), "W402"),
        (clause("a", "exception to version", "for future", "keep version"), "W304"),
    ],
)
def test_warning(text, code):
    assert [each.code for each in rules_with(text).warnings] == [code]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_notepad_files_with_tabs(encoding):
    for name, text in RULE_TEXTS.items():
        write(f"rules/{name}", text.replace("  ", "\t").replace("\n", "\r\n").encode(encoding))
    assert load_rules("rules").nodes == load_rules().nodes


def test_a_run_skips_tests_and_nothing_else():
    test = 'test "t"\ngiven split on 2024-06-14 with a = 1,\n  b = 2\n| a |\nexpect R = 1\n'
    for name, text in (
        RULE_TEXTS | {"house.ecr": f"{test}  clause mine\n  set open_interest = 1\n{test}"}
    ).items():
        write(f"rules/{name}", text)
    assert "mine" in load_rules("rules").clauses and not load_rules("rules").cases
    write("rules/house.ecr", test + "clase mine")
    with pytest.raises(EcrulesError, match="did you mean 'clause'"):
        load_rules("rules")


def test_a_rule_file_has_a_size_limit():
    write("rules/big.ecr", "#" * (limits.RULE_FILE_BYTES + 1))
    with pytest.raises(EcrulesError, match="larger than the limit"):
        load_rules("rules")


def test_many_warnings_do_not_hide_an_unknown_name():
    wordless = "".join(
        f"figure f{n} : price\n" + clause(f"c{n}", f"set f{n} = 1") for n in range(limits.REPORTED_FAULTS + 1)
    )
    with pytest.raises(EcrulesError, match="unknown name 'strke'"):
        rules_with(wordless + FEE + clause("z", "when strke > 1", "set fee = 1"))
