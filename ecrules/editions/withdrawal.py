"""Whether an event gives the values of its close, and whether it has since gone back to before the close."""

from ecrules.editions.comparing import late_columns
from ecrules.editions.records import Edition
from ecrules.engine.event.context import Context
from ecrules.job import Job


def _prices_of_the_close(context: Context) -> set[str]:
    """Those that the event gives. A factor that it gives in their place counts as one."""
    terms = list(context.late_terms)
    if context.factor and context.without_the_close().factor_value() is None:
        terms.append(context.factor.column)
    return {name for name in terms if name in context.event.values}


def values_of_the_close(context: Context, job: Job | None = None) -> set[str]:
    """The terms that are known only after it, and with a job also such columns of its inventory."""
    columns = job.table.columns if job else {}
    filled = {name for name in late_columns(context.rules) if any(columns.get(name, ()))}
    return _prices_of_the_close(context) | filled


def is_withdrawn(result: Edition, had: set[str], now: Context, has: set[str], today: str) -> bool:
    """`had` and `has` are the values of the close, in the result and now."""
    old_close, new_close = result.manifest["event"].get("last_cum_date", ""), now.last_cum_date
    is_ahead = not new_close or today < new_close
    if not (had or has):
        return old_close <= today and is_ahead
    lost = had - has
    if not lost or (has and now.factor_value() is not None):
        return False
    may_have_forgotten_to_set_it = not lost.isdisjoint(result.manifest["options"]["set"])
    return new_close != old_close or (is_ahead and not may_have_forgotten_to_set_it)
