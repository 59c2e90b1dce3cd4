import json

import pytest

from tests.support import (
    FUTURE,
    HEADER,
    OPTION,
    adjusted,
    ecrules,
    edit,
    event,
    example,
    inventory,
    records,
    refusal,
    write,
)

FEE = "figure fee : price\nclause a\n  for option\n  {}\n"
OWN = ("--rules", "rules")


def test_meyer_burger_as_published():
    result = ecrules("adjust", *example())
    rows = records(result.stdout)
    assert {row["r_factor"] for row in rows} == {"0.37598204"}
    assert {(r["contract_size"], r["lepo"], r["new_contract_size"], r["status"]) for r in rows} == {
        ("100", "no", "265.9702", "adjusted"),
        ("113.0003", "no", "300.5471", "adjusted"),
        ("100", "yes", "660.0002", "adjusted"),
        ("100", "no", "100", "exempt"),
    }
    assert "0.04, 0.05 and 0.06 collide at 0.02" in result.stderr


def test_a_blank_open_interest_matters_only_where_it_decides():
    blank = OPTION.replace("44.00", "46.00").replace(",120,", ",,")
    assert {row["status"] for row in adjusted(event(), inventory(OPTION, blank))} == {"adjusted"}
    message = refusal("adjust", event(), inventory(OPTION.replace(",120,", ",0,"), blank))
    assert "row 3, column 'open_interest'" in message


def test_a_product_is_summed_wherever_its_rows_stand():
    idle = OPTION.replace("44.00", "46.00").replace(",120,", ",0,")
    rows = adjusted(event(), inventory(idle, FUTURE.replace(",800,", ",0,"), OPTION))
    assert [row["status"] for row in rows] == ["adjusted", "exempt", "adjusted"]


def test_a_draft_needs_no_open_interest():
    files = event(), inventory(header=HEADER.replace("open_interest", "note"))
    assert ecrules("circular", *files).exit_code == 0
    assert "'open_interest'" in refusal("adjust", *files)


def test_a_series_listed_twice_is_found_however_it_is_written():
    result = ecrules(
        "adjust", event(), inventory(OPTION, OPTION.replace("44.00", "44").replace("no,no", ","))
    )
    assert "row 3: warning W706" in result.stderr and "collide" not in result.stderr


def test_missing_prices_give_one_warning():
    result = ecrules("adjust", event(), inventory(FUTURE.replace("48.7125", "")))
    assert records(result.stdout)[0]["new_settlement_price"] == ""
    assert result.stderr.count("warning") == 1


def test_only_unconfirmed_clauses_that_gave_a_figure_are_listed():
    assert "Unconfirmed" not in ecrules("adjust", event(), inventory()).stderr
    files = event(day="2026-06-12"), inventory(OPTION, FUTURE.replace("future", "tracking_future"))
    listed = ecrules("adjust", *files).stderr.splitlines()[-1]
    assert all(name in listed for name in ("future_size", "settlement_price"))
    assert "equalization_payment" not in listed and "exercise_cash" not in listed


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            FEE.format("set fee = strike / version\n  round up to 2 places"),
            "row 2: error E701: the clause 'a' divides by zero",
        ),
        (FEE.format("set fee = 1\n  when 1 / version > 1"), "divides by zero"),
        (
            FEE.format("set fee = 1\n  when strike > 1")
            + "clause b\n  for option\n  when strike < 99\n  set fee = 2",
            "both set 'fee'",
        ),
        (FEE.format("set fee = strike").replace("option", "future"), "row 3, column 'strike'"),
        (FEE.format("set fee = exercise_price"), "needs 'exercise_price'"),
        (FEE.format(f"set fee = strike * {'9' * 40}\n  round up to 2 places"), "more than 40 digits"),
    ],
)
def test_refusals_at_run_time(workspace, text, words):
    write("rules/house.ecr", text)
    assert words in refusal("adjust", event(), inventory(), *OWN)


def test_the_order_of_files_decides_nothing(workspace):
    before = adjusted(*example(), *OWN)
    blocks = (workspace / "rules/options.ecr").read_text("utf-8").split("\n\n")
    write("rules/options.ecr", "\n\n".join(reversed(blocks)))
    assert adjusted(*example(), *OWN) == before


def test_the_exemption_is_a_rule(workspace):
    edit("rules/common.ecr", "per product = 0", "per product < 1000")
    assert [row["status"] for row in adjusted(event(), inventory(), *OWN)] == ["exempt", "exempt"]


@pytest.mark.parametrize(
    ("head", "words"),
    [
        ("last_cum_date = 2024-06-14", "is not before the ex-day"),
        ('home_market = "XSWZ"', "did you mean 'XSWX'?"),
    ],
)
def test_bad_dates(head, words):
    assert words in refusal("adjust", event(head=head), inventory())


def test_the_event_may_set_the_last_cum_day():
    assert (
        "11. Juni 2024" in ecrules("circular", event(head="last_cum_date = 2024-06-11"), inventory()).stdout
    )


def test_a_forgotten_home_market_is_pointed_out():
    assert (
        'set home_market = "XSWX"'
        in ecrules("circular", *example(), "--set", "ex_date=2024-05-21", "--set", "home_market=").stderr
    )


def test_explanations_agree_with_the_figures():
    explanation = json.loads(ecrules("explain", *example(), "--product", "mbtn", "--json").stdout)
    rows = [row for row in adjusted(*example()) if row["product"] == "MBTN"]
    for row, series in zip(rows, explanation["series"], strict=True):
        assert all(figure["value"] == row[figure["name"]] for figure in series["figures"])
    size = next(each for each in explanation["series"][14]["figures"] if each["name"] == "new_contract_size")
    assert size["with_values"] == "100 * ((0.0378 - 0.01) / (0.01421212 - 0.01))"
    assert size["unrounded"].startswith("660.000189") and size["rounding"] == "half up to 4 places"
    assert [each["name"] for each in size["clauses"]] == ["option_size", "lepo_size"]
    assert "in force from 2025-11-14" in size["not_applied"][0]["reason"]


def test_explaining_for_people():
    assert (
        "sum(open_interest) per product = 0 (here: yes and 0 = 0) holds"
        in ecrules("explain", *example(), "--row", 18).stdout
    )
    assert "there are the rows 2, 3" in refusal("explain", *example(), "--row", 1)
    assert "did you mean 'MBTN'?" in refusal("explain", *example(), "--product", "MBTNN")
