"""The command that holds a text against the rules."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import click
from attrs import asdict

from ecrules import limits
from ecrules.cli.console import emit, tell
from ecrules.cli.options import PATH, job_arguments, job_from
from ecrules.diagnostics import counted, listed, printable
from ecrules.files.source import Source
from ecrules.proofreading.findings import Report

_MOST_UNREAD = 40


def _summary(report: Report) -> Iterator[str]:
    errors = sum(each.severity == "error" for each in report.findings)
    checked = listed(f"{kind} ({count:,})" for kind, count in report.checked.items()) or "nothing"
    yield f"{counted(errors, 'error')}, {counted(len(report.findings) - errors, 'note')}. Checked: {checked}."
    if unread := report.not_understood:
        yield f"Not understood, wholly or in part, so read {counted(len(unread), 'passage')} yourself:"
        yield from (f"  {printable(each)}" for each in unread[:_MOST_UNREAD])
        yield from [f"  and {len(unread) - _MOST_UNREAD:,} more"] * (len(unread) > _MOST_UNREAD)


@click.command()
@click.argument("file", type=PATH)
@job_arguments
@click.option("--json", "as_json", is_flag=True, help="Print the findings as JSON.")
def proofread(file: Path, as_json: bool, **arguments: Any) -> None:
    """Hold a circular or a result notice against the rules.

    FILE is a .docx, a .pdf or text, in German or English.
    """
    from ecrules.proofreading.checking import proofread as check

    job = job_from(**arguments)
    report = check(job, Source.at(file, limits.DOCUMENT_BYTES))
    tell(job.warnings)
    if as_json:
        emit(json.dumps(list(map(asdict, report.findings)), ensure_ascii=False, indent=2) + "\n")
        tell(_summary(report))
    else:
        lines = [f'{each.severity}: {each.message}\n  "{printable(each.quote)}"' for each in report.findings]
        emit("\n".join([*lines, *_summary(report)]) + "\n")
    if report.has_errors:
        raise SystemExit(1)
