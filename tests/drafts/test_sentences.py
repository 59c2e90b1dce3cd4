"""Derived sentences are complete, and have one reading."""

import pytest

from tests.drafts.small import SERIES, circular, clause, result, small, squeezed


def fee(formula):
    return clause("fee", "for option", f"set fee = {formula}", "round half up to 2 places")


def second_version(condition):
    return small(clause("special", "exception to version", f"when {condition}", "set version = version + 2"))


@pytest.mark.parametrize(
    ("condition", "german", "english"),
    [
        ("flexible", "Bei flexiblen Serien", "For flexible series"),
        ("not flexible", "Außer bei flexiblen Serien", "Except for flexible series"),
        ("flexible = no", "Außer bei flexiblen Serien", "Except for flexible series"),
        ("in_cash", "Bei Barausgleich", "For cash settlement"),
        ("in_cash = yes", "Bei Barausgleich", "For cash settlement"),
        (
            "(flexible or mini) and strike > 10",
            "Wenn es sich um flexible Serien oder Mini-Serien handelt "
            "und der Basispreis über EUR 10,00 liegt,",
            "If the series are flexible series or mini series and the strike is greater than EUR 10.00",
        ),
        (
            'call_put = "P" and not mini',
            "Bei Puts, ausgenommen Mini-Serien,",
            "For puts other than mini series",
        ),
        (
            "not (flexible or mini)",
            "Bei Serien, ausgenommen flexible Serien und Mini-Serien,",
            "For series other than flexible series and mini series",
        ),
        (
            "strike >= 10 and strike < 40",
            "Bei Serien mit einem Basispreis von mindestens EUR 10,00 und unter EUR 40,00",
            "For series with a strike of at least EUR 10.00 and below EUR 40.00",
        ),
        (
            "expiry > ex_date",
            "Bei Serien mit Verfall nach dem Ex-Tag",
            "For series with an expiry after the ex-date",
        ),
        ("any(flexible)", "Wenn es flexible Serien gibt,", "If there are flexible series"),
        (
            "strike * R < 5",
            "Wenn Basispreis × R-Faktor unter EUR 5,00 liegt,",
            "If strike × R-factor is less than EUR 5.00",
        ),
        (
            'product is one of ("OPT", "ABC")',
            "Wenn das Produkt „OPT“ oder „ABC“ lautet,",
            "If the product is “OPT” or “ABC”",
        ),
        (
            "(flexible and strike > 10) or (mini and version = 0)",
            "Wenn es sich um flexible Serien handelt und der Basispreis über EUR 10,00 liegt, "
            "oder wenn es sich um Mini-Serien handelt und die Version gleich 0 ist,",
            "If the series are flexible series and the strike is greater than EUR 10.00, "
            "or if the series are mini series and the version is 0",
        ),
    ],
)
def test_a_condition_reads_as_prose(condition, german, english):
    rules = second_version(condition)
    assert f"• {german} wird die Version um 2 erhöht." in circular(rules)
    assert f"• {english}, the version will be increased by 2." in circular(rules, "en")


def test_a_condition_on_an_adjusted_column_says_that_it_means_the_old_value():
    remark = "Maßgeblich sind die Werte vor der Anpassung."
    assert f"um 2 erhöht. {remark}" in circular(second_version("strike > 10"))
    assert remark not in circular(second_version("expiry > ex_date"))


def test_a_condition_that_no_series_meets_is_stated_only_on_request():
    lines = "special", "exception to version", "when strike > 99", "set version = version + 2"
    assert "um 2 erhöht" not in circular(small(clause(*lines)))
    assert "um 2 erhöht" in circular(small(clause(*lines, "mention always")))


def test_a_decided_condition_is_given_as_the_reason():
    text = circular(second_version("closing_price > 10"))
    assert "• Die Version wird um 2 erhöht. Dies gilt, weil der Schlusskurs über EUR 10,00 liegt.\n" in text
    assert "um 1 erhöht" not in text


def test_a_condition_stays_open_until_the_close():
    text = circular(second_version("closing_price > 10"), terms="amount = 25")
    assert "• Die Version wird um 1 erhöht.\n" in text
    assert "• Wenn der Schlusskurs über EUR 10,00 liegt, wird die Version um 2 erhöht.\n" in text


def test_a_decided_choice_is_given_as_the_reason():
    text = circular(small(clause("fee", "for option", "set fee = 1 if closing_price > 99 else 2")))
    assert "Dies gilt, weil der Schlusskurs nicht über EUR 99,00 liegt." in text


# Exceptions that meet in one series.

FLEXIBLE = clause("flex", "exception to strike", "when flexible", "round half up to 4 places")
PUTS = "puts", "exception to strike, flex", 'when call_put = "P"'
KEPT = clause("kept", "exception to strike", 'when call_put = "P"', "keep strike")


def test_the_exception_that_wins_says_so():
    rules = small(FLEXIBLE, clause(*PUTS, "round down to 1 place"))
    assert "abgerundet. Dies geht der Regel für flexible Serien vor.\n" in circular(rules)
    assert "This takes precedence over the rule for flexible series.\n" in circular(rules, "en")
    assert "Dies geht" not in circular(rules, series=SERIES[:2])


def test_exceptions_that_combine_get_a_case_of_their_own():
    text = squeezed(circular(small(FLEXIBLE, clause(*PUTS, "set strike = strike * R + 1"))))
    formula = "Basispreis neu = Basispreis alt × R-Faktor + 1"
    assert (
        f"Bei Puts wird der neue Basispreis wie folgt berechnet und auf zwei Stellen gerundet: {formula}"
        in text
    )
    assert (
        "Wenn es sich um flexible Serien handelt und es sich um Puts handelt, wird der neue Basispreis wie "
        f"folgt berechnet und auf vier Stellen gerundet: {formula} Dies geht den vorstehenden Regeln vor."
    ) in text


def test_an_exception_states_the_rounding_that_it_inherits():
    rules = small(clause("flex", "exception to strike", "when flexible", "set strike = strike / R"))
    assert "wird der Basispreis durch den R-Faktor dividiert und auf zwei Stellen gerundet." in circular(
        rules
    )


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["set strike = strike / R"], "durch den R-Faktor dividiert und auf eine Stelle abgerundet"),
        ([], "nicht umgerechnet, sondern nur auf eine Stelle abgerundet"),
    ],
)
def test_an_exception_to_keep_states_its_formula(lines, words):
    exception = clause("flex", "exception to kept", "when flexible", *lines, "round down to 1 place")
    text = circular(small(KEPT, exception))
    assert "• Bei Puts bleibt der Basispreis unverändert.\n" in text
    assert f"flexible Serien handelt, wird der Basispreis {words}. Dies geht" in text


# Formulas.


@pytest.mark.parametrize(
    ("formula", "shown"),
    [
        (
            "(strike / closing_price rounded down to 0 places) * strike",
            "((Basispreis / Schlusskurs) (auf eine ganze Zahl abgerundet)) × Basispreis",
        ),
        ("strike * (R rounded down to 1 place)", "Basispreis × (R-Faktor (auf eine Stelle abgerundet))"),
    ],
)
def test_an_inner_rounding_shows_what_it_rounds(formula, shown):
    assert f"Gebühr = {shown}\n" in circular(small(fee(formula)))


def test_rounding_to_a_tick_is_said_as_a_multiple():
    text = circular(small(fee("(strike * R / 0.05 rounded half up to 0 places) * 0.05")))
    assert "auf ein Vielfaches von EUR 0,05 gerundet" in text and "ganze Zahl" not in text


def test_two_roundings_are_said_in_their_order():
    text = circular(small(fee("(strike * R rounded down to 3 places)")))
    assert "zunächst auf drei Stellen abgerundet und danach auf zwei Stellen gerundet" in text


@pytest.mark.parametrize(
    ("formula", "rows"),
    [
        (
            "0.05 if strike * R < 10 else 0.5 if strike * R <= 20 else 1",
            [
                "unter EUR 10,00 EUR 0,05",
                "ab EUR 10,00 und bis einschließlich EUR 20,00 EUR 0,50",
                "über EUR 20,00 EUR 1,00",
            ],
        ),
        (
            "1 if flexible else 2 if mini else 3",
            [
                "wenn es sich um flexible Serien handelt EUR 1,00",
                "sonst, wenn es sich um Mini-Serien handelt EUR 2,00",
                "in allen anderen Fällen EUR 3,00",
            ],
        ),
    ],
)
def test_a_choice_becomes_a_table(formula, rows):
    text = circular(small(clause("fee", "for option", f"set fee = {formula}")))
    assert "Die Gebühr wird nach der folgenden Tabelle bestimmt:" in text
    assert "\n".join(rows) in "\n".join(map(squeezed, text.splitlines()))


def test_a_term_at_its_default_drops_out_wholly():
    term = 'term rebate : price, default 0\n  de "der Rabatt"\n  en "rebate"'
    rules = small(term, ("/ closing_price", "/ closing_price * (1 - rebate / closing_price)"))
    assert circular(rules) == circular(small())


# Values.

RATE = 'term rate : number, default 0.015\n  de "der Gebührensatz"\n  en "fee rate"'
BASE = 'let base = closing_price * rate\n  de "der Sockel"\n  en "base"\n  certainty stated'


def test_a_term_is_shown_with_its_value():
    rules = small(RATE, fee("strike * rate"))
    assert "Der Gebührensatz beträgt 0,015." in circular(rules)
    assert "Gebührensatz 0,015" in squeezed(result(rules))


def test_a_named_let_is_defined_and_shown_with_its_value():
    rules = small(RATE, BASE, fee("strike + base"))
    text = circular(rules)
    assert "Der Sockel ist das Produkt aus dem Schlusskurs und dem Gebührensatz." in text
    assert "Der Sockel beträgt EUR 0,75." in text and "Der Gebührensatz beträgt 0,015." in text
    assert "Sockel EUR 0,75" in squeezed(result(rules))


def test_a_let_without_words_is_written_out():
    text = circular(small(RATE, "let base = closing_price * rate", fee("strike + base")))
    assert "Gebühr = Basispreis + Schlusskurs × Gebührensatz" in text and "0,015" in text


def test_a_value_is_given_once_and_only_when_it_is_known():
    rules = small(RATE, BASE, fee("strike + base"))
    assert circular(rules).count("EUR 50,00") == 1
    assert "Der Sockel beträgt" not in circular(rules, terms="amount = 25")


# Actions, carried values and what stays as it is.


def halt(scope):
    words = 'de "Der Handel ruht {{ timing }}."\n  en "Trading halts {{ timing }}."'
    return circular(small(f"action halt\n  {scope}\n  at evening\n  {words}\n  certainty stated"))


@pytest.mark.parametrize(
    ("scope", "opening"),
    [
        ("for futures", ""),
        ("for dividend_future", "Bei Dividenden-Futures gilt: "),
        ("when flexible", "Bei flexiblen Serien gilt: "),
        ("for option\n  when strike > 10", "Bei Serien mit einem Basispreis über EUR 10,00 gilt: "),
    ],
)
def test_an_action_opens_with_a_scope_that_is_narrower_than_its_section(scope, opening):
    text = halt(scope)
    assert f"• {opening}Der Handel ruht am Vorabend.\n" in text and text.count("Der Handel ruht") == 1


def test_an_action_gives_its_reason_or_stays_out():
    assert "Vorabend. Dies gilt, weil der Schlusskurs über EUR 10,00 liegt." in halt(
        "when closing_price > 10"
    )
    assert "Der Handel ruht" not in halt("when closing_price > 99") + halt("in halving")


@pytest.mark.parametrize(
    ("formula", "words"), [("0", "auf 0 festgesetzt"), ("open_interest + 1", "um 1 erhöht")]
)
def test_a_carried_value_is_announced(formula, words):
    assert f"• Die offenen Positionen werden {words}." in circular(small(f"carry open_interest = {formula}"))


@pytest.mark.parametrize("carry", ["7", '0\n  mention never because "it is internal"'])
def test_a_carry_that_changes_nothing_or_is_excused_stays_out(carry):
    assert circular(small(f"carry open_interest = {carry}")) == circular(small())


def test_a_column_that_no_clause_moves_is_said_to_stay():
    text = circular(small(("for futures\n  set", "for future\n  set")))
    assert "• Bei Futures wird die Kontraktgröße durch den R-Faktor dividiert" in text
    assert "• Bei Dividenden-Futures bleibt die Kontraktgröße unverändert.\n" in text
    assert "• Für Futures gilt derselbe R-Faktor wie für Optionen.\n" in text


def test_a_conditional_clause_says_what_becomes_of_the_other_series():
    text = circular(small(("clause version\n", "clause version\n  when flexible\n")))
    assert (
        "Bei flexiblen Serien wird die Version um 1 erhöht. Im Übrigen bleibt die Version unverändert."
        in text
    )


def test_the_factor_is_shared_only_by_those_who_use_it():
    assert "derselbe R-Faktor" in circular(small())
    rules = small(("contract_size / R\n  round half up to 3", "contract_size * 2\n  round half up to 3"))
    assert "derselbe R-Faktor" not in circular(rules)
