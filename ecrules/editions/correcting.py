"""What a correction says: all that differs from the result that it corrects."""

from attrs import evolve

from ecrules.circular.compose import speaker_of
from ecrules.circular.corrections.drafting import correction_of_another_language, draft_correction
from ecrules.circular.corrections.published import Published
from ecrules.circular.notice import Changed, Correction, Notice
from ecrules.editions.comparing import changed_figures, changed_values, series_rows
from ecrules.job import Job
from ecrules.language.model.rulebook import RESULT_NOTICE


def _comparable_languages(before: Job, after: Job) -> list[str]:
    """Those in which both have a result notice."""
    if RESULT_NOTICE not in before.rules.documents or RESULT_NOTICE not in after.rules.documents:
        return []
    return [each for each in after.rules.languages if each in before.rules.languages]


def _corrections(
    before: Job, after: Job, languages: list[str], values: dict[str, Changed]
) -> dict[str, Correction]:
    """For those of the languages whose readers would see a difference."""
    old_rows, new_rows = series_rows(before, after)
    follows_correction = bool(before.notice and before.notice.follows_result)
    found = {}
    for language in languages:
        old = Published(before.facts, old_rows, language)
        new = Published(after.facts, new_rows, language)
        correction = draft_correction(old, new, values, follows_correction)
        if correction.blocks:
            found[language] = correction
    return found


def with_corrections(notice: Notice, before: Job, after: Job) -> Notice:
    """Equal to `notice` if nothing differs that was published.

    `before` is the last edition, so a second correction starts from the figures of the first.
    """
    values = changed_values(before.context, after.context)
    comparable = _comparable_languages(before, after)
    corrections = _corrections(before, after, comparable, values)
    if comparable and not (values or corrections):
        return notice
    # In a language with no result to follow, a correction lists the changed figures of every series.
    figures = changed_figures(before, after) if len(comparable) < len(after.rules.languages) else []
    if not (values or figures or corrections):
        return notice
    for language in after.rules.languages:
        if language not in corrections and not (values or figures):
            corrections[language] = correction_of_another_language(speaker_of(after.rules, language))
    return evolve(notice, values=values, figures=figures, corrections=corrections)
