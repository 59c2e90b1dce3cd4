"""One event file in the current folder, and what its editions say."""

import json
from datetime import date
from pathlib import Path

from ecrules import status
from tests.support import FUTURE, HEADER, ISIN, OPTION, ecrules, write

EVENT = f"""kind = "rights_issue"
company = "Süd/West AG"
isin = "{ISIN}"
currency = "EUR"
issue_date = 2099-04-20
ex_date = 2099-04-28
inventory = "series.csv"

[terms]
held = 4
new = 1
subscription_price = 30.00
"""


def start(text=EVENT):
    write("series.csv", "\n".join([HEADER, OPTION, FUTURE, ""]))
    return write("x.toml", text)


def edit(old, new, file="x.toml"):
    text = Path(file).read_text("utf-8")
    assert old in text
    write(file, text.replace(old, new))


def close(price="48.60"):
    edit("[terms]\n", f"[terms]\nclosing_price = {price}\n")


def issue(*options, by="Issuer"):
    return ecrules("issue", "x.toml", "--by", by, *options)


def issued(*options):
    result = issue(*options)
    assert result.exit_code == 0, result.stderr
    return result.stdout


def approve(number, *options, by="Checker"):
    return ecrules("approve", edition(number), "--by", by, *options)


def approved(number, by="Checker"):
    result = approve(number, "--accept-unconfirmed", by=by)
    assert result.exit_code == 0, result.stderr
    return result


def reject(number, reason="The price is wrong", by="Checker"):
    return ecrules("reject", edition(number), "--by", by, "--reason", reason)


def next_step(day="2099-04-21"):
    return status(today=date.fromisoformat(day))[0].next_step


def record(number, name="approval.json"):
    return json.loads((edition(number) / name).read_text("utf-8"))


def edition(number):
    return Path(f"x.editions/{number:03}")


def said(number, name):
    return " ".join((edition(number) / f"{name}.txt").read_text("utf-8").split())


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}
