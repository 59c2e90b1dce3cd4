"""All facts of one outcome. Each is worked out when it is first asked for.

The outcome of an announcement is an outlook. Open interest may still change, so it exempts no single product.
"""

from ecrules.circular.facts.cases import Cases
from ecrules.circular.facts.names import Names
from ecrules.circular.facts.series import Series
from ecrules.circular.facts.tables import Tables
from ecrules.engine.results.outcome import Outcome


class Facts:
    def __init__(self, outcome: Outcome) -> None:
        self.outcome, self.table, self.context = outcome, outcome.table, outcome.context
        self.rules, self.dialect = outcome.context.rules, outcome.context.rules.dialect
        self.names = Names(self.context)
        self.series = Series(outcome)
        self.cases = Cases(self.context, self.series)
        self.tables = Tables(self.table)
