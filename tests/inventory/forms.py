"""An inventory as people and programs save it. Each form takes the rows, header first."""

import csv
import io
import json
from datetime import date
from decimal import Decimal
from pathlib import Path

import openpyxl

SERIES = Path(__file__).parent / "samples" / "series.csv"
ROWS = list(csv.reader(SERIES.read_text("utf-8").splitlines()))
GERMAN = [
    *("Produkt", "Typ", "Basiswert-ISIN", "Verfall", "Call/Put", "Basispreis", "Version", "Kontraktgröße"),
    *("Abrechnungspreis", "Offene Positionen", "Flexibel", "LEPO"),
]
EUREX = [
    *("Product", "ProductType", "UnderlyingISIN", "ExpirationDate", "CallPut", "Strike", "VersionNr"),
    *("ContractSize", "PreviousDaySettlementPrice", "OpenInterest", "Flexible", "LEPO"),
]
EXPIRY, CALL_PUT, NUMBERS, FLAGS = [3], [4], [5, 6, 7, 8, 9], [10, 11]
MONTHS = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]


def saved(rows, delimiter=",", encoding="utf-8", end="\n", before="", **options):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter, lineterminator=end, **options).writerows(rows)
    return (before + text.getvalue()).encode(encoding)


def changed(rows, columns, change):
    return [
        rows[0],
        *([change(c) if c and n in columns else c for n, c in enumerate(row)] for row in rows[1:]),
    ]


def numbers(rows, group, mark):
    return changed(rows, NUMBERS, lambda cell: f"{Decimal(cell):,}".translate({44: group, 46: mark}))


def german(rows):
    rows = changed(numbers(rows, ".", ","), FLAGS, {"yes": "ja", "no": "nein"}.get)
    return [GERMAN, *changed(rows, EXPIRY, lambda cell: f"{date.fromisoformat(cell):%d.%m.%Y}")[1:]]


def dates(write):
    return lambda rows: saved(changed(rows, EXPIRY, lambda cell: write(date.fromisoformat(cell))))


def workbook(*sheets):
    book, output = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes"])
    for number, rows in enumerate(sheets, 1):
        sheet = book.create_sheet(f"Data {number}")
        for row in rows:
            sheet.append(row)
    book.save(output)
    return output.getvalue()


def typed(rows):
    return changed(changed(rows, NUMBERS, float), EXPIRY, date.fromisoformat)


def reply(rows):
    records = [
        dict(zip(EUREX, (c or None for c in row), strict=True)) for row in changed(rows, [5, 7, 8], float)[1:]
    ]
    return json.dumps({"data": {"Contracts": {"date": "2026-07-01", "data": records}}}).encode()


FORMS = {
    "semicolons": lambda rows: saved(rows, ";"),
    "tabs": lambda rows: saved(rows, "\t"),
    "sep line": lambda rows: saved(rows, ";", before="sep=;\r\n"),
    "byte-order mark": lambda rows: saved(rows, encoding="utf-8-sig", quoting=csv.QUOTE_ALL),
    "UTF-16": lambda rows: saved(german(rows), "\t", "utf-16", "\r\n"),
    "UTF-16 without a mark": lambda rows: saved(german(rows), "\t", "utf-16-be"),
    "German Excel": lambda rows: saved(german(rows), ";", "cp1252", "\r\n"),
    "old Mac line ends": lambda rows: saved(rows, end="\r"),
    "title rows": lambda rows: saved([["Bestand, Stand 19.03."], [], ["Produkt", "alle"], *rows], ";"),
    "empty rows and columns": lambda rows: saved(
        [r for row in rows for r in ([*row, "", ""], [""] * 14, [])]
    ),
    "a whole worksheet's empty columns": lambda rows: saved(
        [row + [""] * (16_384 - len(row)) for row in rows], ";"
    ),
    "upper case": lambda rows: saved([[cell.upper() for cell in row] for row in rows]),
    "lower case": lambda rows: saved([[cell.lower() for cell in row] for row in rows]),
    "stray spaces": lambda rows: saved([[f" {cell}\xa0" for cell in row] for row in rows]),
    "quoted decimal commas": lambda rows: saved(numbers(rows, "", ",")),
    "English thousands": lambda rows: saved(numbers(rows, ",", ".")),
    "Swiss thousands": lambda rows: saved(numbers(rows, "'", "."), ";"),
    "typographic Swiss thousands": lambda rows: saved(numbers(rows, "’", "."), ";", "cp1252"),
    "two-digit years": dates("{:%d.%m.%y}".format),
    "compact dates": dates("{:%Y%m%d}".format),
    "dates with a time": dates("{}T00:00:00".format),
    "German dates with a time": dates("{:%d.%m.%Y} 17:30".format),
    "Excel day numbers": dates(lambda day: str((day - date(1899, 12, 30)).days)),
    "contract months": dates(lambda day: f"{day:%b%y}".upper()),
    "German contract months": dates(lambda day: f"{MONTHS[day.month - 1]} {day:%y}"),
    "wahr and falsch": lambda rows: saved(changed(rows, FLAGS, {"yes": "WAHR", "no": "falsch"}.get)),
    "Call and Put": lambda rows: saved(changed(rows, CALL_PUT, {"C": "Call", "P": "Put"}.get)),
    "Eurex's column names": lambda rows: saved([EUREX, *rows[1:]]),
    "workbook": lambda rows: workbook([["Title"], [], *typed(rows)]),
    "workbook of German text": lambda rows: workbook(german(rows)),
    "JSON": reply,
}
