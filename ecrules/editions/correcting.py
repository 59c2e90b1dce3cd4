"""What a correction says: all that differs from the result that it corrects."""

from attrs import evolve

from ecrules.circular.notice import Notice
from ecrules.editions.comparing import changed_figures, changed_passages, changed_values
from ecrules.job import Job
from ecrules.language.rulebook import RESULT_NOTICE


def with_corrections(notice: Notice, before: Job, after: Job) -> Notice:
    """Equal to `notice` if nothing differs."""
    values, figures = changed_values(before.context, after.context), changed_figures(before, after)
    passages = {} if values or figures else changed_passages(before, after, RESULT_NOTICE)
    return evolve(notice, values=values, figures=figures, passages=passages)
