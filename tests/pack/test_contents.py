import json
import shutil
from pathlib import Path

import openpyxl
import pytest

from ecrules import bundled
from tests.circular.test_formats import LITERALS
from tests.support import (
    FUTURE,
    HEADER,
    ISIN,
    OPTION,
    OTHER_ISIN,
    adjusted,
    ecrules,
    edit,
    event,
    example,
    inventory,
    process,
    records,
    refusal,
    snapshot,
    write,
)

DRAFTS = {
    f"circular.{language}.{ending}"
    for language in ("de", "en")
    for ending in ("txt", "md", "html", "docx", "pdf")
}
TABLES = {"adjustments.csv", "adjustments.xlsx", "actions.csv", "inventory.csv"}


def table(path):
    return records(Path(path).read_bytes().decode())


def beside_the_replay(folder):
    return {name for name in snapshot(folder) if not name.startswith("replay/")}


def test_the_whole_pack():
    result = ecrules("run", *example(), "-o", "out")
    assert "R = 0.37598204" in result.stdout and "MBTF: future, 1 series exempt" in result.stdout
    notices = {name.replace("circular", "result") for name in DRAFTS}
    assert beside_the_replay("out") == DRAFTS | notices | TABLES | {"manifest.json"}
    assert [(row["product"], row["action"], row["date"]) for row in table("out/actions.csv")] == [
        ("MBTN", "delete_orders", "2024-03-19"),
        ("MBTN", "list_new_series", "2024-03-20"),
        ("MBTF", "delete_orders", "2024-03-19"),
    ]


def test_before_the_close_the_draft_replaces_an_earlier_pack():
    ecrules("run", *example(), "-o", "out")
    result = ecrules("run", *example(), "--set", "closing_price=", "-o", "out")
    assert "wait for closing_price" in result.stdout
    assert beside_the_replay("out") == DRAFTS | {"manifest.json"}


def test_a_given_factor_gives_the_figures_but_no_circular():
    result = ecrules("run", event("r_factor = 0.99", "special_dividend"), inventory(), "-o", "out")
    assert "The circular waits for special_dividend" in result.stdout
    assert set(snapshot("out")) >= TABLES and not DRAFTS & set(snapshot("out"))
    assert "Sonderdividende" not in Path("out/result.de.txt").read_text("utf-8").partition("R-Faktor")[2]


def test_events_chain_as_for_air_liquide():
    other = f"X,future,{OTHER_ISIN},2099-12-18,,,,7,oops,3,no,no"
    source = inventory(OPTION.replace(",100,", ",102.6679,").replace(",0,", ",1,"), other, FUTURE)
    for folder, day, size in (("first", "2017-10-02", "112.9347"), ("second", "2019-10-07", "124.2282")):
        assert ecrules("run", event("held = 10\nnew = 1", day=day), source, "-o", folder).exit_code == 0
        source = f"{folder}/inventory.csv"
        assert table(source)[0]["contract_size"] == size
        assert "already went through" in refusal("adjust", "event.toml", source)
    option, untouched, future = table(source)
    assert (option["version"], future["contract_size"], future["standard_size"]) == ("3", "121.0000", "100")
    assert ",".join(untouched.values()) == other + ",,"
    assert "table of adjustments" in refusal("adjust", event(), "first/adjustments.csv")


def test_a_new_isin_and_size_reach_the_next_inventory():
    file = event(f'held = 1\nnew = 1\nnew_isin = "{OTHER_ISIN}"\nstandard_size = 500')
    ecrules("run", file, inventory(OPTION, FUTURE.replace(",800,", ",0,")), "-o", "out")
    assert {(r["underlying_isin"], r["standard_size"]) for r in table("out/inventory.csv")} == {
        (OTHER_ISIN, "500")
    }
    assert "already went through" in refusal("adjust", file, "out/inventory.csv")


def test_the_next_inventory_of_a_german_file_is_plain_throughout():
    rows = [HEADER, OPTION, FUTURE.replace(ISIN, OTHER_ISIN).replace(",100,", ",1'000,")]
    text = "\n".join(rows).replace(",", ";").replace(".", ",").replace("'", ".")
    ecrules("run", event(), write("a.csv", text), "-o", "out")
    assert [(r["contract_size"], r["settlement_price"]) for r in table("out/inventory.csv")] == [
        ("200.0000", ""),
        ("1000", "48.7125"),
    ]


def test_cells_stay_text_and_read_back_unchanged():
    texts = [*LITERALS, "+49 69", "-x", "@a", "'plain", "-5", "a;=1+1", "two\nlines", "<r>x</r>"]
    rows = (
        OPTION.replace("44.00", f"{n + 1}0.00") + ',"' + t.replace('"', '""') + '"'
        for n, t in enumerate(texts)
    )
    ecrules("run", event(company="=1+1"), inventory(*rows, header=HEADER + ",=note"), "-o", "out")
    for name in ("inventory.csv", "adjustments.csv"):
        cells = [row["'=note"] for row in table(f"out/{name}")]
        assert [cell for cell in cells if cell[0] in "=+-@"] == ["-5"]
    book = openpyxl.load_workbook("out/adjustments.xlsx")
    assert not [c for sheet in book for row in sheet.iter_rows() for c in row if c.data_type == "f"]
    assert next(column for column in book["Anpassungen"].iter_cols(values_only=True) if column[0] == "=note")[
        1:
    ] == tuple(texts)
    ecrules("adjust", event(day="2024-07-12"), "out/inventory.csv", "-o", "next.json")
    assert [row["=note"] for row in json.loads(Path("next.json").read_text("utf-8"))["adjustments"]] == texts


def test_the_workbook():
    ecrules("adjust", *example(), "-o", "a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    assert book.sheetnames == ["Summary", "Adjustments", "Actions"]
    summary = dict(book["Summary"].iter_rows(values_only=True))
    assert summary["R"] == 0.37598204 and "exempt" in summary["MBTF"] and "collide" in summary["W707"]
    sheet = book["Adjustments"]
    header = [cell.value for cell in sheet[1]]
    size = sheet[2][header.index("contract_size") + 1]
    assert (size.value, size.number_format) == (265.9702, "0.0000")
    assert sheet.freeze_panes == "B2" and sheet.auto_filter.ref


def sheet_columns(sheet):
    return {title: cells for title, *cells in sheet.iter_cols(values_only=True)}


def test_the_workbook_of_a_pack_has_labels():
    ecrules("run", *example("special-dividend"), "-o", "out")
    book = openpyxl.load_workbook("out/adjustments.xlsx")
    assert book.sheetnames == ["Übersicht", "Anpassungen", "Maßnahmen"]
    summary = dict(book["Übersicht"].values)
    assert (summary["Kapitalmaßnahme"], summary["Sonderdividende"]) == ("Sonderdividende", 2.25)
    assert "1 Serie ausgenommen (mangels" in summary["M2US"] and "5 Serien angepasst" in summary["MUS"]
    series, actions = sheet_columns(book["Anpassungen"]), sheet_columns(book["Maßnahmen"])
    assert "Basispreis alt|Basispreis neu" in "|".join(series) and series["Basispreis neu"][0] == 41.92
    assert set(series["Status"]) == {"angepasst", "ausgenommen"} and set(series["LEPO"]) == {"ja", "nein"}
    assert "Orders und Quotes" in actions["Maßnahme"][0] and set(actions["Beleglage"]) == {"belegt"}
    del series["Angewandte Regeln"]
    for title, cells in (*series.items(), *actions.items()):
        assert "_" not in f"{title}{cells}" and any(cell is not None for cell in cells)


def test_a_wide_sheet_is_printed_on_further_pages():
    ecrules("adjust", *example("special-dividend"), "-o", "a.xlsx", "--lang", "en")
    sheet = openpyxl.load_workbook("a.xlsx")["Adjustments"]
    assert sheet.page_setup.scale == 70 and sheet.print_title_cols.startswith("$A:") and sheet.col_breaks.brk
    assert not any(sheet[1][each.id].value.startswith("New") for each in sheet.col_breaks.brk)


def test_the_workbook_takes_its_words_from_the_rules(workspace):
    edit("rules/documents/workbook.ecr", '"Übersicht"', '"Auf einen Blick: alles, was geschehen ist"')
    edit("rules/documents/workbook.ecr", '"Maßnahmen"', '"Anpassungen"')
    ecrules("adjust", *example(), "--rules", "rules", "-o", "a.xlsx", "--lang", "de")
    assert openpyxl.load_workbook("a.xlsx").sheetnames == [
        "Auf einen Blick  alles, was ges",
        "Anpassungen",
        "Sheet3",
    ]
    Path("rules/documents/workbook.ecr").unlink()
    ecrules("adjust", *example(), "--rules", "rules", "-o", "a.xlsx", "--lang", "de")
    assert openpyxl.load_workbook("a.xlsx").sheetnames[0] == "Übersicht"


def test_an_action_for_some_series_says_which(workspace):
    write(
        "rules/house.ecr",
        "action review\n  for option\n  when flexible\n  at on_ex_day\n"
        '  de "{{ timing }} wird {{ product }} geprüft."\n  en "{{ product }} is reviewed {{ timing }}."\n',
    )
    ecrules("adjust", *example("special-dividend"), "--rules", "rules", "-o", "a.xlsx", "--lang", "en")
    actions = sheet_columns(openpyxl.load_workbook("a.xlsx")["Actions"])
    (text,) = (text for text, where in zip(actions["Action"], actions["Applies only"], strict=True) if where)
    assert text.startswith("MUS is reviewed on") and "for flexible series" in actions["Applies only"]


def test_the_workbook_keeps_its_names_under_language_1():
    arguments = *example(), "--rules", bundled.RELEASES / "1" / "rules"
    ecrules("run", *arguments, "-o", "out")
    assert "new_strike" in sheet_columns(openpyxl.load_workbook("out/adjustments.xlsx")["Adjustments"])
    ecrules("adjust", *arguments, "-o", "a.xlsx", "--lang", "de")
    assert "Basispreis neu" in sheet_columns(openpyxl.load_workbook("a.xlsx")["Anpassungen"])


def test_only_a_workbook_has_a_language():
    result = ecrules("adjust", *example(), "--lang", "de")
    assert result.exit_code == 2 and ".xlsx" in result.stderr


def test_json_and_german_csv():
    ecrules("adjust", *example(), "-o", "a.json")
    data = json.loads(Path("a.json").read_text("utf-8"))
    assert data["r_factor"] == "0.37598204"
    assert [{k: v or "" for k, v in row.items()} for row in data["adjustments"]] == adjusted(*example())
    text = ecrules("adjust", *example(), "--german-excel").stdout_bytes
    assert text.startswith(b"\xef\xbb\xbfproduct;")
    assert records(text.decode("utf-8-sig"), delimiter=";")[0]["new_contract_size"] == "265,9702"


def test_the_same_inputs_give_the_same_bytes_anywhere():
    for folder, zone in (("a", "UTC"), ("b", "Asia/Tokyo")):
        shutil.copytree(example("special-dividend")[0].parent, folder)
        files = (Path(folder, name).resolve() for name in ("event.toml", "inventory.csv"))
        environment = {"TZ": zone, "PYTHONHASHSEED": str(ord(folder))}
        assert process("run", *files, "-o", f"{folder}/out", env=environment).returncode == 0
    assert snapshot("a/out") == snapshot("b/out")


def test_the_manifest():
    ecrules("run", *example("special-dividend"), "--set", "closing_price=50", "-o", "out")
    manifest = json.loads(Path("out/manifest.json").read_text("utf-8"))
    assert manifest["format_version"] == 1 and manifest["options"]["set"] == ["closing_price"]
    assert (manifest["terms"]["closing_price"], manifest["terms"]["fx_rate"]) == ("50", "1")
    assert set(manifest["outputs"]) == set(snapshot("out")) - {"manifest.json"}


def test_the_manifest_lists_the_unconfirmed_rules(workspace):
    write("rules/house.ecr", 'figure fee : price\n  de "die Gebühr"\n  en "fee"\nclause fee\n  set fee = 1\n')
    assert ecrules("run", event(), inventory(), "--rules", "rules", "-o", "out").exit_code == 0
    manifest = json.loads(Path("out/manifest.json").read_text("utf-8"))
    assert [each["name"] for each in manifest["unconfirmed"]] == ["fee"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda: edit("out/adjustments.csv", "265.9702", "265.9703"), "output adjustments.csv has changed"),
        (lambda: Path("out/circular.de.pdf").unlink(), "output circular.de.pdf is missing"),
        (lambda: edit("event.toml", "0.0378", "0.04"), "event.toml has changed"),
        (lambda: Path("inventory.csv").unlink(), "pass --inventory"),
        (
            lambda: edit("rules/options.ecr", "to 4 places", "to 3 places"),
            "rule file options.ecr has changed",
        ),
        (lambda: write("rules/house.ecr", ""), "rule file house.ecr is new"),
        (lambda: write("out/manifest.json", "[]"), "damaged"),
        (lambda: edit("out/manifest.json", '"format_version": 1', '"format_version": 2'), "update ecrules"),
    ],
)
def test_verify(workspace, change, words):
    ecrules("run", "event.toml", "inventory.csv", "--rules", "rules", "-o", "out")
    assert ecrules("verify", "out").exit_code == 0
    change()
    result = ecrules("verify", "out")
    assert result.exit_code == 1 and words in result.stdout + result.stderr
