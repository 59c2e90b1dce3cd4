"""The commands that work on rules."""

import gc
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from ecrules import limits
from ecrules.cli.console import emit, progress, tell
from ecrules.cli.options import (
    LANGUAGE,
    PATH,
    format_of,
    note_upgrade,
    own_rules,
    reading_options,
    rules_arguments,
    rules_option,
)
from ecrules.diagnostics import Code, Diagnostic, EcrulesError, Place, counted, fail, raise_errors
from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.files.text import read_text
from ecrules.job_files import open_job
from ecrules.language.loading.loader import load, rule_files
from ecrules.language.model.rulebook import RECORD, Rulebook
from ecrules.language.ties.confirmations import Record, Standing, record_of
from ecrules.testing.scenario import Scenario
from ecrules.workspace.confirming import flagged_at, write_record
from ecrules.workspace.origin import find_workspace


@click.command()
@rules_arguments
@click.option("--strict", is_flag=True, help="Fail on a warning too.")
@click.option("--open-points", is_flag=True, help="List missing paragraphs, and rules that no source states.")
def check(folder: Path | None, rules: Path | None, strict: bool, open_points: bool) -> None:
    """Check the rules without running them.

    RULES defaults to ./rules, or else the bundled rules. New and rewritten texts are put on record in
    confirmed.lock; with --strict nothing is written.
    """
    folder = folder or rules or own_rules()
    book = load(folder, with_tests=True)
    has_new_texts = bool(record_of(book).unrecorded)
    # A new kind or type is covered by the texts only once it is on record.
    if folder and not strict and (has_new_texts or book.dialect.records_behaviour):
        try:
            if write_record(book) and has_new_texts:
                tell([f"note: new and rewritten texts are now on record in {book.prefix}{RECORD}"])
                book = load(folder, with_tests=True)
        except EcrulesError:
            pass  # In a folder that cannot be written, the warning stands.
    tell(book.warnings)
    note_upgrade(book)
    sizes = (
        ("file", book.rule_texts),
        ("event kind", book.kinds),
        ("clause", book.clauses),
        ("test", book.cases),
    )
    summary = ", ".join(counted(len(items), noun) for noun, items in sizes)
    emit(f"{book.prefix.rstrip('/')}: {summary}; no errors, {counted(len(book.warnings), 'warning')}\n")
    if open_points:
        from ecrules.reference.open_points import open_points_text

        emit(f"\n{open_points_text(book)}")
    if strict and book.warnings:
        raise SystemExit(1)


def _shown_and_confirmed(record: Record) -> list[Standing]:
    """Asks once for all the languages of a text."""
    confirmed = []
    for node in record.flagged_texts():
        tell([record.warning(node), *(f"  {words.language}: {words.text}" for words in node.words)])
        if sys.stdin.isatty() and click.confirm("Is it still true?", err=True):
            confirmed += [text for text in record.flagged if text.node is node]
    return confirmed


@click.command()
@click.argument("places", metavar="[FILE:LINE]...", nargs=-1)
@rules_option
@click.option("--all", "everything", is_flag=True, help="Confirm every flagged text.")
def confirm(places: tuple[str, ...], rules: Path | None, everything: bool) -> None:
    """Confirm that a flagged text is still true.

    Without FILE:LINE or --all, it shows each flagged text, and on a terminal asks about it.
    """
    book = load(rules or own_rules())
    record = record_of(book)
    if everything:
        chosen = record.flagged
    elif places:
        chosen = [text for place in places for text in flagged_at(book, place)]
    else:
        chosen = _shown_and_confirmed(record)
    if chosen or record.unrecorded:
        write_record(book, chosen)
    done = len({id(each.node) for each in chosen})
    left = len(record.flagged_texts()) - done
    emit(f"{counted(done, 'text')} confirmed, {left} still flagged.\n")
    if left and not places:
        raise SystemExit(1)


@click.command()
@rules_arguments
@click.option(
    "-k", "--filter", "name_filter", default="", metavar="TEXT", help="Only tests with this in their name."
)
@click.option(
    "--junit", "--junit-xml", type=PATH, metavar="FILE", help="Also write the outcome as JUnit XML."
)
@click.option("--update", is_flag=True, help="Renew the approved drafts.")
@click.option("--coverage", "covers", is_flag=True, help="List the clauses that no test reaches.")
@click.option(
    "--fail-under", type=click.IntRange(0, 100), metavar="PERCENT", help="Fail below this coverage."
)
@click.option("--mutate", "mutates", is_flag=True, help="List the changes that no test, or no draft, shows.")
def test(
    folder: Path | None,
    rules: Path | None,
    name_filter: str,
    junit: Path | None,
    update: bool,
    covers: bool,
    fail_under: int | None,
    mutates: bool,
) -> None:
    """Run the rule tests.

    RULES defaults to ./rules, or else the bundled rules.
    """
    from ecrules.testing.coverage import coverage
    from ecrules.testing.runner import run_case, select_cases

    folder = folder or rules or own_rules()
    if update and not folder:
        fail(
            Code.WOULD_OVERWRITE,
            say("the bundled drafts cannot be renewed"),
            hint=say(
                "make your own copy with {command}",
                command=on_the_page(Control.CREATE, say("'ecrules init DIR'")),
            ),
        )
    book = load(folder, with_tests=True)
    results = [run_case(book, case, update) for case in select_cases(book, name_filter)]
    failed = [result for result in results if result.failures]
    for result in failed:
        emit(f'FAILED "{result.case.name}" ({result.case.place.file_and_line})\n{result.report()}\n\n')
    emit("".join(f"Updated {name}\n" for result in results for name in result.updated))
    if junit:
        from ecrules.testing.junit import junit_bytes

        emit(junit_bytes(results), junit, [book.folder / name for name in book.texts])
    emit(f"{len(results) - len(failed)} passed, {len(failed)} failed\n")
    good = not failed
    if covers or fail_under is not None:
        reached = coverage(book, results)
        emit(f"{reached}\n")
        good = good and reached.percent >= (fail_under or 0)
    if mutates and not failed:
        from ecrules.testing.mutation import mutate

        gc.enable()
        report = mutate(book, name_filter, progress)
        emit(f"{report}\n")
        good = good and not report.findings
    if not good:
        raise SystemExit(1)


@click.command()
@rules_arguments
@click.option("--check", "only_check", is_flag=True, help="Change nothing, and fail if a file would change.")
def fmt(folder: Path | None, rules: Path | None, only_check: bool) -> None:
    """Give rule files their one layout.

    RULES is a folder or a file, and defaults to ./rules.
    """
    from ecrules.language.syntax.formatter import format_rules

    target = folder or rules or own_rules() or Path("rules")
    changed: dict[Path, bytes] = {}
    faults: list[Diagnostic] = []
    for path in [target] if target.is_file() else rule_files(target):
        try:
            text = read_text(path, limits.RULE_FILE_BYTES)
            new = format_rules(text, str(path))
            # Line ends and encoding alone are no reason to touch a file.
            if new != text:
                changed[path] = new.encode()
        except EcrulesError as error:
            faults += error.diagnostics
    raise_errors(faults)
    for path, content in changed.items():
        if not only_check:
            emit(content, path)
        emit(f"{'Would format' if only_check else 'Formatted'} {path}\n")
    if not changed:
        emit("All files are formatted.\n")
    elif only_check:
        raise SystemExit(1)


def _pairs_from_editions(root: Path, old: Rulebook, new: Rulebook) -> dict[str, tuple[Scenario, Scenario]]:
    from ecrules.editions.finding import all_editions
    from ecrules.pack.replay import replayed_job

    if not (found := all_editions(root)):
        fail(
            Code.NO_TEST,
            say("there is no edition to compare on"),
            Place(str(root)),
            say("issue an event first"),
        )
    return {
        each.folder.relative_to(root).as_posix(): (
            Scenario(partial(replayed_job, each.folder, old)),
            Scenario(partial(replayed_job, each.folder, new)),
        )
        for each in found
    }


@click.command()
@click.argument("old", metavar="OLD_RULES", type=PATH)
@click.argument("new", metavar="NEW_RULES", type=PATH)
@click.argument("event", type=PATH, required=False)
@click.argument("inventory", type=PATH, nargs=-1)
@reading_options
@click.option(
    "--editions", is_flag=True, help="Compare the past editions in this workspace, or in the folder EVENT."
)
@click.option("--lang", type=LANGUAGE, help="Only this language's sentences.")
@click.option("--markdown", is_flag=True, help="Print Markdown, for a pull request.")
def diff(
    old: Path,
    new: Path,
    event: Path | None,
    inventory: tuple[Path, ...],
    editions: bool,
    lang: str | None,
    markdown: bool,
    **reading: Any,
) -> None:
    """Show the figures and sentences that a rule edit changes.

    Without EVENT, it compares the events of all rule tests.
    """
    from ecrules.testing.diff import as_markdown, as_text, difference, pairs_from_tests

    if (editions or not event) and (inventory or any(reading.values())):
        raise click.UsageError("INVENTORY and the options for reading it need an EVENT")
    with_tests = not (event or editions)
    books = load(old, with_tests), load(new, with_tests)
    if editions:
        pairs = _pairs_from_editions(event or find_workspace(Path()) or Path(), *books)
    elif event:
        before, after = (Scenario(partial(open_job, event, inventory, book, **reading)) for book in books)
        if isinstance(before.attempt(id), EcrulesError) and isinstance(
            error := after.attempt(id), EcrulesError
        ):
            raise error
        pairs = {event.name: (before, after)}
    elif not (pairs := pairs_from_tests(*books)):
        fail(
            Code.NO_TEST,
            say("neither rule folder has a test to compare on"),
            hint=say("give an EVENT and an INVENTORY"),
        )
    emit((as_markdown if markdown else as_text)(difference(pairs, [lang] if lang else books[1].languages)))


@click.command()
@rules_arguments
@click.option("-o", "--output", type=PATH, metavar="FILE", help="An .html or .md file.")
def doc(folder: Path | None, rules: Path | None, output: Path | None) -> None:
    """Write the rulebook as a page to read.

    RULES defaults to ./rules, or else the bundled rules.
    """
    from ecrules.circular.writers.markup import markup
    from ecrules.reference.contents import with_contents
    from ecrules.reference.page import rulebook_page

    format = format_of(output, ("md", "html"))
    book = load(folder or rules or own_rules())
    page = markup(rulebook_page(book), format)
    emit(
        with_contents(page) if format == "html" else page, output, [book.folder / name for name in book.texts]
    )
