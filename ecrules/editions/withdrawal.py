"""Whether an event has gone back to the time before its close, although its result is issued."""

from ecrules.editions.records import Edition
from ecrules.engine.event.context import Context
from ecrules.language.model.expressions import Name


def is_withdrawn(result: Edition, before: Context, now: Context, today: str) -> bool:
    """So it is if a price of the close is gone, and the event is postponed or that close is still to come."""
    missing = now.missing_terms(Name(now.factor.name)) if now.factor else ()
    if not missing:
        return False
    old_close, new_close = (each.last_cum_date for each in (before, now))
    if new_close != old_close:
        return True
    may_have_forgotten_to_set_it = any(name in result.manifest["options"]["set"] for name in missing)
    return today < new_close and not may_have_forgotten_to_set_it
