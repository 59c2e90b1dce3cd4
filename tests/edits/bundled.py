"""The bundled rules after an edit, on a special dividend with R = 0.95."""

from pathlib import Path

from ecrules.api import Adjustment
from ecrules.job_files import open_job
from ecrules.language.loading.compiling import compile_rules
from tests.support import FUTURE, ISIN, OPTION, RULE_TEXTS, event, inventory, on_record

FLEXIBLE = f"MUS,option,{ISIN},2099-03-20,P,31.7055,0,100,1.10,5,yes,no"
LEPO = f"MUS,option,{ISIN},2099-12-18,C,0.01,0,100,39.90,5,no,yes"
DIVIDEND_FUTURE = f"MUSD,dividend_future,{ISIN},2099-12-18,,,,1000,1.3000,9,no,no"
SERIES = OPTION, FLEXIBLE, LEPO, FUTURE, DIVIDEND_FUTURE
DIVIDEND = "special_dividend = 2.50\nclosing_price = 50"


def block(first, *lines):
    return "\n  ".join([f"\n{first}", *lines]) + "\n"


def stated(first, *lines):
    return block(first, *lines, "certainty stated")


def edited(*edits):
    """An edit is a new block, or the old and the new text of a line."""
    texts = RULE_TEXTS | {"house.ecr": "".join(edit for edit in edits if isinstance(edit, str))}
    for old, new in (edit for edit in edits if not isinstance(edit, str)):
        (name,) = [name for name, text in texts.items() if old in text and name.endswith(".ecr")]
        texts[name] = texts[name].replace(old, new, 1)
    return on_record(compile_rules(texts, Path("rules"), "rules/"))


def job(rules, day="2027-04-27", terms=DIVIDEND, kind="special_dividend", head="", series=SERIES):
    return open_job(event(terms, kind, day, head), inventory(*series), rules)


def said(job, document="circular", language="de"):
    return " ".join(" ".join(job.document(document, language).lines()).split())


def codes(rules):
    return [warning.code for warning in rules.warnings]


def run_warnings(job):
    return " ".join(warning.message for warning in Adjustment(job).warnings)
