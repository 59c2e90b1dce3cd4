"""The drafts themselves pass, and one changed fact does not."""

import random
import re

import pytest

from ecrules.circular.writers import FORMATS, render
from ecrules.files.source import Source
from ecrules.job_files import open_job
from ecrules.language.loading.loader import load
from ecrules.proofreading.checking import proofread
from tests.support import ROOT, example

EXAMPLES = sorted(path.name for path in (ROOT / "examples").iterdir())
DOCUMENTS = [(name, language) for name in ("circular", "result") for language in ("de", "en")]
SWAPS = {
    **{"multipliziert": "dividiert", "dividiert": "multipliziert", "erhöht": "verringert"},
    **{"multiplied": "divided", "divided": "multiplied", "increased": "reduced"},
    **{"zwei": "drei", "drei": "vier", "vier": "fünf", "acht": "sechs", "zehn": "neun"},
    **{"two": "three", "three": "four", "four": "five", "eight": "six", "ten": "nine"},
    **{"April": "August", "März": "Mai", "March": "May", "EUR": "USD", "CHF": "EUR", "USD": "CHF"},
    **{"Muster": "Vorlage", "Meyer": "Maier", "Beispiel": "Anders", "MUS": "ALV", "MUSF": "ALVF"},
    **{"M2US": "A2LV", "MBTN": "UBSN", "MBTF": "UBSF"},
}
FACT = re.compile(rf"\b(?:{'|'.join(SWAPS)})\b|\d")
NO_FACT = re.compile(r"(?m)^\d\. |\bS\d\b|\[.*?\]")  # the numbers of headings and steps, and the marks


@pytest.fixture(scope="module")
def jobs():
    rules = load()
    return {name: open_job(*example(name), rules) for name in EXAMPLES}


def errors(job, data):
    return [each for each in proofread(job, Source("given", data)).findings if each.severity == "error"]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_draft_passes_in_every_format(jobs, name):
    for document in DOCUMENTS:
        for format in FORMATS:
            assert not errors(jobs[name], render(jobs[name].document(*document), format)), (document, format)


def changed(text, chance):
    skipped = {n for match in NO_FACT.finditer(text) for n in range(*match.span())}
    match = chance.choice([each for each in FACT.finditer(text) if each.start() not in skipped])
    new = SWAPS.get(match[0]) or chance.choice([each for each in "123456789" if each != match[0]])
    return text[: match.start()] + new + text[match.end() :], text[
        max(0, match.start() - 40) : match.end() + 20
    ]


def test_one_changed_fact_is_found(jobs):
    chance, missed = random.Random(19), []
    for _ in range(200):
        job = jobs[chance.choice(EXAMPLES)]
        text, around = changed(render(job.document(*chance.choice(DOCUMENTS)), "txt").decode(), chance)
        if not errors(job, text.encode()):
            missed.append(around)
    print(f"found {200 - len(missed)} of 200", *map(repr, missed), sep="\n")
    assert len(missed) <= 10, missed
