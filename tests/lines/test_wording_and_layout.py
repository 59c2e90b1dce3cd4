"""Lines, forms and filters that change what a document shows, and no figure."""

from pathlib import Path

import pytest

from ecrules import EcrulesError
from ecrules.circular.writers import render
from ecrules.job_files import open_job
from ecrules.language.loading.compiling import compile_rules
from tests.forms.house import BASE, CENTS, assert_tidy, clause, column, fault, halving, job, results, said

ROUNDING = "  show clauses\n", "  show rounding\n  show clauses\n"


def edited(text, old, new):
    assert BASE.count(old) == 1
    return compile_rules({"house.ecr": BASE.replace(old, new) + text}, Path("rules"), "rules/")


def lines(text, old, new, name="circular", language="en", **given):
    """A document's lines, under the small rulebook with one edit."""
    job(text, **given)
    document = open_job("event.toml", "inventory.csv", edited(text, old, new)).document(name, language)
    return [" ".join(line.split()) for line in render(document, "txt", None).decode().splitlines()]


def in_result(item):
    return '  en "Result"\n', f'  en "Result"\n  {item}\n'


def test_a_formula_for_review_stands_in_an_appendix():
    rule = "set strike = strike * R + 7", CENTS
    before, separately, after = said(clause(*rule, "mention for review"), "en").partition("separately")
    assert separately and "+ 7" not in before and "+ 7" in after
    assert "separately" not in said(clause(*rule), "en")
    assert results("new_strike", clause(*rule, "mention for review")) == ["27.00"]


@pytest.mark.parametrize("other", ["mention always", 'mention never because "it is plain"'])
def test_a_clause_is_mentioned_in_one_way(other):
    assert "mention" in fault(halving("mention for review", other)).message


def test_a_table_per_column_is_split_in_the_order_of_its_values():
    layout = in_result("table strike, new_strike per lots")
    shown = lines(halving(), *layout, "result", strike=[40, 44, 48], lots=[10, 9, 10])
    nine, ten = shown.index("Number of lots 9:"), shown.index("Number of lots 10:")
    assert "44.00 22.00" in shown[nine:ten]
    assert "40.00 20.00 48.00 24.00" in shown[ten:]


def test_a_table_per_column_reads_down_and_loses_no_row():
    layout = in_result("table strike, new_strike per type")
    shown = lines(halving(), *layout, "result", strike=[10, 12, 14, 16, 18, 20, 22])
    first = shown.index("10.00 5.00 16.00 8.00 22.00 11.00")
    assert shown[first + 1 : first + 3] == ["12.00 6.00 18.00 9.00", "14.00 7.00 20.00 10.00"]


def test_a_table_per_needs_a_column():
    with pytest.raises(EcrulesError, match="did you mean 'product'"):
        edited("", *in_result("table strike per prodcut"))


def test_show_rounding_states_the_usual_way_once():
    text = halving() + clause("set size = size / R", "round down to 0 places")
    assert said(text, "en").count("half up") == 2
    shown = " ".join(lines(text, *ROUNDING))
    assert shown.count("half up") == 1 and "rounded down" in shown


def test_show_rounding_still_names_another_way_with_ties():
    text = halving() + clause("set size = size / R", "round half even to 1 places")
    (size,) = [line for line in lines(text, *ROUNDING) if "contract size" in line]
    assert "even" in size


def test_show_needs_a_part_that_exists():
    with pytest.raises(EcrulesError, match="did you mean 'rounding'"):
        edited("", "  show clauses\n", "  show roundings\n")


def test_shown_with_pads_the_documents_and_cuts_nothing():
    text, ticks = column("tick", "price, shown with 3 places"), ["1", "2.5", "3.12345"]
    shown = lines(text, *in_result("table product, tick"), "result", tick=ticks)
    assert {"MUS0 1.000", "MUS1 2.500", "MUS2 3.12345"} <= set(shown)
    assert results("tick", text, tick=ticks) == ticks


def test_shown_with_is_for_columns():
    assert "shown" in fault('  term fee : price, shown with 2 places\n    de "die Gebühr"\n').message


@pytest.mark.parametrize("type", ["text, shown with 2 places", "price, shown with 2.5 places"])
def test_shown_with_needs_a_number_column_and_whole_places(type):
    assert fault(column("tick", type)).place.line == BASE.count("\n") + 2


def test_the_form_existing_is_the_subject_of_an_adjustment():
    noun = 'de "der Basispreis"'
    edit = noun, f'{noun}, existing "der Basispreis jeder alten Serie"'
    assert "Der Basispreis jeder alten Serie wird" in " ".join(lines(halving(), *edit, language="de"))
    narrowed = " ".join(lines(halving("when strike > 10"), *edit, language="de"))
    assert "multipliziert" in narrowed and "jeder alten Serie" not in narrowed


def test_the_form_basis_says_where_the_places_come_from():
    text = clause("set strike = strike * R", "round half up to lots places")
    edit = 'de "die Stückzahl"', 'de "die Stückzahl", basis "laut Preisliste"'
    shown = " ".join(lines(text, *edit, language="de", lots=[3]))
    assert "laut Preisliste kaufmännisch auf drei Dezimalstellen" in shown


def test_the_form_introduced_is_written_out_once():
    text = halving("for option") + clause("for option", "set size = size / R", CENTS)
    edit = 'en "option", plural "options"', 'en "SO", plural "SOs", introduced "share options (SOs)"'
    shown = " ".join(lines(text, *edit, type=["option", "future"]))
    before, long, after = shown.partition("share options (SOs)")
    assert long and "SOs" not in before and "SOs" in after and long not in after


@pytest.mark.parametrize("form", ["existing", "basis", "introduced"])
def test_a_misspelt_form_gets_a_hint(form):
    assert form in fault(f'\ncolumn tick : price\n  de "der Tick", {form}s "x"\n  en "tick"\n').hint


def paragraph(de, en="Text."):
    return f'\n  paragraph\n    claims nothing\n    de "{de}"\n    en "{en}"\n'


@pytest.mark.parametrize(
    ("ratio", "de", "en"),
    [
        ("1", "eine neue Aktie", "one new share"),
        ("3", "drei neue Aktien", "three new shares"),
        ("28", "28 neue Aktien", "28 new shares"),
        ("2.5", "2,5 neue Aktien", "2.5 new shares"),
    ],
)
def test_spelt_writes_out_small_whole_numbers(ratio, de, en):
    text = paragraph(
        "Es gibt {{ ratio | spelt('eine neue Aktie', 'neue Aktien') }}.",
        "Holders get {{ ratio | spelt('one new share', 'new shares') }}.",
    )
    layout = "  show clauses\n", "  show announcement\n"
    assert f"Es gibt {de}." in lines(text, *layout, language="de", ratio=ratio)
    assert f"Holders get {en}." in lines(text, *layout, ratio=ratio)


def test_spelt_takes_a_fraction_for_less_than_one():
    text = "  let part = ratio / 6\n" + paragraph("{{ part | spelt('eine neue Aktie', 'neue Aktien') }}.")
    assert "1/3 neue Aktie." in lines(text, "  show clauses\n", "  show announcement\n", language="de")


def test_spelt_needs_its_name_and_both_words():
    assert "spelt" in fault(paragraph("{{ ratio | spelled('eine Aktie', 'Aktien') }}")).hint
    error = fault(paragraph("{{ ratio | spelt('eine Aktie') }}"))
    assert "spelt" in error.message + error.hint


def test_fmt_keeps_the_lines():
    assert_tidy("clause own\n  mention for review\n")
    assert_tidy("column tick : price, shown with 3 places\n")
    assert_tidy("section own\n  show rounding\n  table strike, new_strike per product, expiry\n")
