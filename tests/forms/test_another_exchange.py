"""A rulebook that shares nothing with the bundled one: no factor, no versions, and English only."""

import re
import zipfile
from pathlib import Path

import pytest

from tests.support import ISIN, ecrules, event, inventory, records, write

RULES = """\
language 2
languages en

contract option
  en "option", plural "options"

column product : text, identifies series
  en "product"

column type : contract
  en "contract type"

column underlying_isin : isin
  en "ISIN"

column strike : price, above 0, identifies series
  en "strike", plural "strikes"

event dividend
  en "Special dividend"
  term amount : price, above 0
    en "dividend"
  paragraph
    claims nothing
    en "{{ company }} pays {{ amount }} per share."

clause strike
  in dividend
  set strike = strike - amount
  round half up to a multiple of 0.05
  source "Harbour Exchange rule 4"
  certainty stated

document circular
  claims nothing
  en "Harbour Exchange notice"
  show announcement
  show products
  show clauses

document result
  claims nothing
  en "Harbour Exchange result"
  table product, strike, new_strike
"""


def text_of(path):
    if path.suffix == ".pdf":
        from pypdf import PdfReader

        reader = PdfReader(path)
        return " ".join([str(reader.metadata), *(page.extract_text() for page in reader.pages)])
    if path.suffix in (".docx", ".xlsx"):
        with zipfile.ZipFile(path) as archive:
            return " ".join(
                archive.read(name).decode() for name in archive.namelist() if name.endswith(".xml")
            )
    return path.read_text("utf-8")


def test_its_pack_names_neither_eurex_nor_a_factor():
    pytest.importorskip("typst", reason="the pdf extra is not installed")
    write("rules/harbour.ecr", RULES)
    assert "no errors, 0 warnings" in ecrules("check").stdout
    rows = (f"HAR,option,{ISIN},{strike}" for strike in ("10.00", "10.02", "12.49"))
    files = (
        event("amount = 0.375", "dividend"),
        inventory(*rows, header="product,type,underlying_isin,strike"),
    )
    result = ecrules("run", *files, "--rules", "rules", "-o", "pack")
    assert result.exit_code == 0, result.output

    pack = {path.name: text_of(path) for path in Path("pack").iterdir() if path.is_file()}
    # 9.625 is a tie, 9.645 and 12.115 are none.
    assert [row["new_strike"] for row in records(pack["adjustments.csv"])] == ["9.65", "9.65", "12.10"]
    for format in ("txt", "md", "html", "docx", "pdf"):
        assert "Harbour Exchange notice" in pack[f"circular.en.{format}"]
        assert "Harbour Exchange result" in pack[f"result.en.{format}"]
    sentence = "will be reduced by the dividend and rounded half up to a multiple of EUR 0.05."
    assert sentence in " ".join(pack["circular.en.txt"].split())
    assert pack.keys() >= {"adjustments.xlsx", "manifest.json"}
    assert not [name for name in pack if ".de." in name]
    foreign = re.compile(r"eurex|\br\W?fa[ck]tor|r_factor", re.IGNORECASE)
    assert not [
        name
        for name, text in (pack | {"the summary": result.stdout + result.stderr}).items()
        if foreign.search(text)
    ]
