"""The command that goes through all that a rule edit entails."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ecrules.cli.console import emit
from ecrules.cli.options import own_rules, rules_arguments
from ecrules.diagnostics import Code, Diagnostic, counted, fail, listed
from ecrules.diagnostics.messages import Control, on_the_page, say
from ecrules.language.loading.loader import load

if TYPE_CHECKING:
    from ecrules.workspace.review import FailingTest, FlaggedText, Review

_MOST_CHANGES = 15


def _heading(title: str) -> None:
    emit(f"\n== {title}\n")


def _indented(text: str) -> str:
    return "".join(f"  {line}\n" for line in text.splitlines())


def _shown_text(text: FlaggedText) -> str:
    lines = [f"{words.language}: {' | '.join(words.texts)}" for words in text.node.words]
    lines += [*(f"rule before: {line}" for line in text.was), *(f"rule now:    {line}" for line in text.now)]
    warning = text.warning
    return f"\n{warning.place.file_and_line}: {warning.code}: {warning.message}\n" + _indented(
        "\n".join(lines)
    )


def _shown_test(test: FailingTest) -> str:
    case, lines = test.result.case, []
    for failure in test.result.failures:
        first, *changes = failure.hint.split("\n")
        details = [line.strip() for line in changes] or [first]
        lines += [
            f"{failure.place.file_and_line}: {failure.message}",
            *(f"  {line}" for line in details if line),
        ]
    if test.alike:
        lines.append(f"Likewise {counted(test.alike, 'other test')}.")
    if test.obstacle:
        lines.append(f"Not renewed: {test.obstacle}.")
    return f'\n"{case.name}" ({case.place.file_and_line})\n' + _indented("\n".join(lines))


class _Dialogue:
    def __init__(self, folder: Path, accepts: bool) -> None:
        self._folder, self._accepts = folder, accepts
        self._has_answers = True
        self.left: list[str] = []
        self._doubts: list[Diagnostic] = []
        self.review = self._fresh()

    def _fresh(self) -> Review:
        from ecrules.workspace.review import Review

        return Review(load(self._folder, with_tests=True))

    def _ask(self, question: str, choices: str) -> str:
        """Once the input has ended, as in a script, every answer is no."""
        while self._has_answers:
            emit(f"{question} [{'/'.join(choices)}] ")
            line = sys.stdin.readline() if sys.stdin else ""
            answer, self._has_answers = line.strip().lower()[:1].replace("j", "y") or "n", bool(line)
            if not (line and sys.stdin.isatty()):
                emit(f"{answer}\n")
            if answer in choices:
                return answer
        return "n"

    def _leave(self, count: int, noun: str) -> None:
        self.left += [counted(count, noun)] if count else []

    def show_changes(self) -> None:
        from ecrules.testing.diff import as_text
        from ecrules.workspace.earlier_rules import earlier_rules

        if earlier := earlier_rules(self.review.rules):
            _heading(f"What has changed since {earlier.since}")
            difference, self._doubts = self.review.changes(earlier)
            emit(as_text(difference, _MOST_CHANGES))

    def show_warnings(self) -> None:
        if warnings := self.review.warnings:
            _heading("Warnings on the rules")
            emit("".join(f"{warning}\n" for warning in warnings))
            self._leave(len(warnings), "warning")
        if self._doubts:
            _heading("Is this meant?")
            emit("".join(f"{each.code}: {each.message}\n  hint: {each.hint}\n" for each in self._doubts))

    def settle_texts(self) -> None:
        flagged, confirmed = self.review.flagged, []
        if flagged:
            _heading("Texts that may no longer be true")
        for text in flagged:
            emit(_shown_text(text))
            if (
                not self._accepts
                and self._ask("Is it still true? If not, rewrite it afterwards.", "yn") == "y"
            ):
                confirmed.append(text)
        self._leave(len(flagged) - len(confirmed), "flagged text")
        if self.review.confirm(confirmed) and confirmed:
            self.review = self._fresh()

    def settle_tests(self) -> None:
        from ecrules.workspace.review import PUBLISHED

        failing, accepted, accepts_all = self.review.failing, [], self._accepts
        if failing:
            _heading("Tests that fail")
        published = [test for test in failing if test.obstacle == PUBLISHED]
        for test in (each for each in failing if each not in published):
            emit(_shown_test(test))
            if test.obstacle:
                continue
            answer = (
                "y"
                if accepts_all
                else self._ask("Accept the present outcome? (a: this and all others)", "yna")
            )
            accepts_all = accepts_all or answer == "a"
            if answer != "n":
                accepted.append(test)
        if published:
            emit("\nThe edit contradicts published figures:\n")
            for case, (failure, *_), *_ in (test.result for test in published):
                emit(_indented(f'"{case.name}" ({failure.place.file_and_line}): {failure.message}'))
            emit(f"Not renewed: {PUBLISHED}.\n")
        if accepted:
            self.review.renew(accepted)
            self.review = self._fresh()
            emit(f"\nRenewed {counted(len(accepted), 'test')}.\n")
        self._leave(sum(1 + test.alike for test in self.review.failing), "failing test")

    def offer_tests(self) -> None:
        from ecrules.testing.offers.samples import FILE

        untested, accepted = self.review.untested, []
        if untested:
            _heading("Rules that no test reaches")
        for rule in untested:
            offer = rule.offer
            emit(f"\n{rule.label}\n")
            emit(_indented(offer.text if offer else "No test could be made for it; write one by hand."))
            if offer and (
                self._accepts
                or self._ask("Are these figures right? Then they are added as a test.", "yn") == "y"
            ):
                accepted.append(offer)
        self._leave(len(untested) - len(accepted), "untested rule")
        if accepted:
            self.review.add(accepted)
            self.review = self._fresh()
            emit(f"\nAdded tests for {counted(len(accepted), 'rule')} to {self.review.rules.prefix}{FILE}.\n")

    def finish(self) -> None:
        from ecrules.workspace.earlier_rules import keep_as_reviewed

        if self.left:
            emit(f"\nLeft to do: {listed(self.left)}. Then run 'ecrules review' again.\n")
            raise SystemExit(1)
        if names := self.review.tidy():
            emit(f"\nFormatted {listed(names)}.\n")
        keep_as_reviewed(self.review.rules)
        emit(
            "\nNothing is left to do"
            + (", if what 'Is this meant?' lists is meant.\n" if self._doubts else ".\n")
        )


@click.command()
@rules_arguments
@click.option("--accept", is_flag=True, help="Renew and add tests without asking. It confirms no text.")
def review(folder: Path | None, rules: Path | None, accept: bool) -> None:
    """Go through all that a rule edit entails.

    It shows what changes, then asks about each flagged text, each failing test, and a test for each new rule.
    RULES defaults to ./rules.
    """
    folder = folder or rules or own_rules()
    if not folder:
        create = on_the_page(Control.CREATE, say("'ecrules init DIR'"))
        hint = say("make your own copy with {command}", command=create)
        fail(Code.WOULD_OVERWRITE, say("the bundled rules cannot be changed"), hint=hint)
    dialogue = _Dialogue(folder, accept)
    dialogue.show_changes()
    dialogue.show_warnings()
    dialogue.settle_texts()
    dialogue.settle_tests()
    dialogue.offer_tests()
    dialogue.finish()
