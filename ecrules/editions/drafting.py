"""What a draft is told of other events' editions."""

from pathlib import Path

from attrs import evolve

from ecrules.diagnostics import Code
from ecrules.job import Job


def warned_of_outdated_start(job: Job, event: Path) -> Job:
    """A draft may still be made from it, for instance to see what the correction changes."""
    if not job.went_through_events:
        return job
    # Imported late, as most runs need no edition.
    from ecrules.editions.following import other_events, outdated_start

    if fault := outdated_start(job, other_events(job, event)):
        job.warnings.append(evolve(fault, code=Code.RELATED_EVENT_APPLIED))
    return job
