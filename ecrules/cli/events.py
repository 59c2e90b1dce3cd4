"""The commands that work on an event."""

import json
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click
from attrs import asdict

from ecrules.cli.console import emit, tell
from ecrules.cli.options import LANGUAGE, PATH, format_of, job_arguments, job_from, template_option
from ecrules.diagnostics import counted, listed
from ecrules.language.model.rulebook import CIRCULAR, RESULT_NOTICE
from ecrules.language.model.unconfirmed import Unconfirmed
from ecrules.pack.adjustments import TABLE_FORMATS, adjustments_file
from ecrules.pack.report import carry_lines, product_lines


def _unconfirmed(used: Iterable[Unconfirmed]) -> list[str]:
    return [f"Unconfirmed rules used: {names}"] if (names := ", ".join(map(str, used))) else []


@click.command()
@job_arguments
@click.option("-o", "--output", type=PATH, metavar="DIR", required=True, help="The folder for the pack.")
@template_option
def run(output: Path, **arguments: Any) -> None:
    """Write the pack: drafts, figures, actions and audit record."""
    from ecrules.pack.contents import Pack
    from ecrules.pack.folder import write_pack

    job = job_from(**arguments)
    pack = Pack(job)
    kept = write_pack(output, pack.files(output), job.input_paths())
    tell(warnings := [*pack.warnings, *pack.notes, *kept])
    values, factor = job.event.values, job.context.factor
    lines = [f"{values['company']}: {job.event.kind.name}, ex-day {values.get('ex_date', 'open')}"]
    if factor and (value := job.context.factor_value()):
        lines.append(f"{factor.name} = {value}")
        for name in (each for each in job.table.types if each in job.context.type_factors):
            lines.append(f"{factor.name} for {name}: {job.context.type_factor_value(name)}")
    if pack.has_figures:
        lines += [*(f"  {product}: {text}" for product, text in product_lines(job)), *carry_lines(job)]
    lines += [*_unconfirmed(pack.unconfirmed), f"{counted(len(warnings), 'warning')}. Written to {output}"]
    for part, error in pack.waiting.items():
        what = (
            "The circular waits"
            if part == CIRCULAR
            else "Only the draft is written. The figures and the result notice wait"
        )
        lines.append(f"{what} for {listed(error.terms)}: {error.diagnostics[0].hint}.")
    emit("\n".join(lines) + "\n")


@click.command()
@job_arguments
@click.option("-o", "--output", type=PATH, metavar="FILE", help="A .csv, .xlsx or .json file.")
@click.option("--german-excel", is_flag=True, help="CSV with semicolons and decimal commas.")
@click.option("--lang", type=LANGUAGE, help="A workbook to read, with labels in place of the rules' names.")
def adjust(output: Path | None, german_excel: bool, lang: str | None, **arguments: Any) -> None:
    """Calculate the adjusted contracts."""
    format = format_of(output, TABLE_FORMATS)
    if german_excel and format != "csv":
        raise click.UsageError("--german-excel is for CSV only")
    if lang and format != "xlsx":
        raise click.UsageError("--lang needs -o with a .xlsx file")
    job = job_from(**arguments)
    emit(adjustments_file(job, format, german=german_excel, language=lang), output, job.input_paths())
    tell([*job.warnings, *job.evaluation.warnings, *_unconfirmed(job.evaluation.unconfirmed())])


@click.command()
@job_arguments
@click.option("-o", "--output", type=PATH, metavar="FILE", help="A .txt, .md, .html, .docx or .pdf file.")
@click.option("--lang", type=LANGUAGE, help="By default the rules' first language.")
@click.option("--result", is_flag=True, help="Draft the result notice instead.")
@template_option
def circular(output: Path | None, lang: str | None, result: bool, **arguments: Any) -> None:
    """Draft the circular."""
    from ecrules.circular.writers import FORMATS, render

    format = format_of(output, FORMATS)
    if arguments["template"] and format != "docx":
        raise click.UsageError("--template needs -o with a .docx file")
    job = job_from(**arguments)
    document = job.document(RESULT_NOTICE if result else CIRCULAR, lang)
    emit(render(document, format, job.template), output, job.input_paths())
    tell(
        [
            *job.warnings,
            *(job.evaluation.warnings if result else ()),
            *document.warnings,
            *_unconfirmed(document.unconfirmed),
        ]
    )


@click.command()
@job_arguments
@click.option("--product", metavar="CODE", help="Explain every series of this product.")
@click.option("--row", type=int, metavar="N", help="Explain this row, counted as in a spreadsheet.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
def explain(product: str | None, row: int | None, as_json: bool, **arguments: Any) -> None:
    """Show how each figure came about.

    Without --product or --row, it shows one series for each set of clauses in each product.
    """
    explanation = job_from(**arguments).explanation(product, row)
    emit(
        json.dumps(asdict(explanation), ensure_ascii=False, indent=2) + "\n" if as_json else str(explanation)
    )
