"""One event on one inventory under one rulebook: what the API, the rule tests and the workbench all run."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from copy import copy
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from ecrules.diagnostics import (
    Code,
    Diagnostic,
    EcrulesError,
    MissingTermError,
    Place,
    fail,
    raise_errors,
    suggestion,
)
from ecrules.diagnostics.messages import all_of, say
from ecrules.engine.checks.currencies import check_currencies
from ecrules.engine.checks.duplicates import refuse_series_in_two_tables
from ecrules.engine.checks.requirements import absent_texts, check_event, check_series
from ecrules.engine.event.context import Context
from ecrules.engine.inputs import Event
from ecrules.engine.results.actions import ProductAction, action_columns, product_actions
from ecrules.engine.results.evaluation import Evaluation, Progress
from ecrules.engine.results.outcome import outlook
from ecrules.engine.series.table import Table
from ecrules.files.source import Source
from ecrules.inventory.history import check_history, stale_data
from ecrules.inventory.named_rows import APPLIED_EVENTS
from ecrules.inventory.read_series import InventoryOptions, read_inventory
from ecrules.language.model.declarations import Certainty, Role
from ecrules.language.model.expressions import Name, Sort
from ecrules.language.model.rulebook import AFTER_THE_CLOSE, CIRCULAR, PRODUCT, Rulebook
from ecrules.language.model.unconfirmed import Unconfirmed, unconfirmed
from ecrules.language.types.inference import SERIES
from ecrules.values.codes import code

if TYPE_CHECKING:
    from ecrules.circular.facts.event import Facts
    from ecrules.circular.notice import Notice
    from ecrules.circular.tree import Document
    from ecrules.engine.explaining.explanation import Explanation

# Of the rules' own warnings, a run repeats these.
_MAY_MOVE_FIGURES = (Code.IGNORED_FILE, Code.NEVER_MATCHES, Code.POINT_AS_SEPARATOR)


def inventory_role(position: int) -> str:
    """What a manifest calls an inventory file."""
    return f"inventory {position + 1}" if position else "inventory"


class Job:
    """Checks the event and the inventory at once. Figures and documents are made when first asked for.

    A job is either ready, or its figures wait for terms such as the closing price: see `awaited_terms`.
    """

    def __init__(
        self,
        rules: Rulebook,
        event: Event,
        inventory: Sequence[Source],
        options: InventoryOptions,
        sources: Mapping[str, Source] | None = None,
        progress: Progress | None = None,
    ) -> None:
        self.rules, self.event, self.options, self._progress = rules, event, options, progress
        self.sources = {**(sources or {}), **{inventory_role(n): each for n, each in enumerate(inventory)}}
        if options.products:
            self.sources["products"] = options.products
        self.context = Context(rules, event)
        self.warnings: list[Diagnostic] = check_event(self.context)
        self._states = {each: each.state() for each in inventory}
        self.tell("reading")
        self.file = read_inventory(rules, event, inventory, options, progress)
        self.table = Table(self.context, self.file.inventory)
        self.tell("checking")
        refuse_series_in_two_tables(self.table)
        raise_errors(check_currencies(self.context, self.table.types))
        found = [*check_history(self.context, self.file), *check_series(self.table, SERIES)]
        raise_errors(found)
        slips = [each for each in rules.warnings if each.code in _MAY_MOVE_FIGURES]
        self.warnings += [*slips, *absent_texts(self.table), *self.file.inventory.warnings, *found]
        self.notice: Notice | None = None
        self._documents: dict[tuple[str, str, bool, bool], Document] = {}

    def with_notice(self, notice: Notice) -> Job:
        """The same job as a numbered edition."""
        numbered = copy(self)
        numbered.notice, numbered._documents = notice, {}
        return numbered

    @cached_property
    def evaluation(self) -> Evaluation:
        self.context.require_factor()
        self.file.require_adjustable()
        evaluation = Evaluation(self.table, self._progress)
        evaluation.warnings += stale_data(self.context, self.file)
        return evaluation

    def require_figures(self) -> Evaluation:
        """Works out the figures now. Raises MissingTermError while they wait, or whatever else stops them."""
        return self.evaluation

    def awaited_terms(self) -> tuple[str, ...]:
        """What the figures wait for. A fault that no term would mend is raised."""
        try:
            self.require_figures()
        except MissingTermError as error:
            return error.terms
        return ()

    @property
    def went_through_events(self) -> bool:
        """Whether the inventory bears the stamp of an earlier event."""
        return any(self.file.inventory.columns.get(APPLIED_EVENTS, ()))

    def is_ready(self) -> bool:
        return not self.awaited_terms()

    def tell(self, stage: str, done: int = 0, total: int = 0) -> None:
        if self._progress:
            self._progress(stage, done, total)

    def refuse_changed_inputs(self) -> None:
        for source, state in self._states.items():
            if source.state() != state:
                message = say("the file changed while it was being read")
                fail(Code.INPUT_CHANGED, message, Place(source.name), say("run again"))

    @cached_property
    def adjustments(self) -> dict[str, Sequence[str]]:
        return self.evaluation.columns()

    @cached_property
    def _actions(self) -> list[ProductAction]:
        return product_actions(self.evaluation)

    @cached_property
    def actions(self) -> dict[str, list[str]]:
        return action_columns(self.table, self._actions)

    def unconfirmed_actions(self) -> list[Unconfirmed]:
        doubtful = (
            each
            for each in self._actions
            if self.rules.certainty(each.action, each.type) is Certainty.UNCONFIRMED
        )
        return [unconfirmed(each.action) for each in doubtful]

    def _refuse_the_unadjustable(self) -> None:
        """An announcement may lack what comes with the close.

        Whatever else would stop the figures stops it.
        """
        late = self.rules.columns_needed_to_adjust
        if not all(name in self.table.columns for name in late):
            return
        try:
            with suppress(MissingTermError):
                self.require_figures()
        except EcrulesError as error:
            is_unknown = error.diagnostics[0].code == Code.UNKNOWN_VALUE
            may_come_later = is_unknown and not all(all(self.table.columns[name]) for name in late)
            if not may_come_later:
                raise

    @cached_property
    def facts(self) -> Facts:
        """Of the figures. All documents and sheets after the close share them."""
        from ecrules.circular.facts.event import Facts

        return Facts(self.evaluation)

    @cached_property
    def _announced_facts(self) -> Facts:
        from ecrules.circular.facts.event import Facts

        self._refuse_the_unadjustable()
        return Facts(outlook(Table(self.context.as_announced(), self.file.inventory)))

    def document(
        self,
        name: str = CIRCULAR,
        language: str | None = None,
        is_final: bool = False,
        hides_open_points: bool = False,
    ) -> Document:
        """Without a language, in the first of the rules."""
        from ecrules.circular.compose import compose

        language = language or self.rules.languages[0]
        key = (name, language, is_final, hides_open_points)
        if key not in self._documents:
            self.tell(f"drafting {name}.{language}")
            facts = self.facts if name in AFTER_THE_CLOSE else self._announced_facts
            self._documents[key] = compose(facts, name, language, self.notice, is_final, hides_open_points)
        return self._documents[key]

    def sorts(self) -> dict[str, Sort]:
        """For each column of the result tables that the rules know, its sort."""
        symbols = self.context.symbols
        found = {
            n: self.context.typed(Name(n)).sort
            for n, s in symbols.items()
            if s.role in (Role.COLUMN, Role.RESULT)
        }
        return (
            found | {"date": Sort.DATE} | {each.column: Sort.NUMBER for each in self.rules.factors.values()}
        )

    @property
    def template(self) -> Path | None:
        return Path(self.sources["template"].name) if "template" in self.sources else None

    def input_paths(self) -> list[Path]:
        """What no output may overwrite."""
        rule_files = (self.rules.folder / name for name in self.rules.texts)
        return [*(Path(each.name) for each in self.sources.values()), *rule_files]

    def explanation(self, product: str | None = None, row: int | None = None) -> Explanation:
        """Without a product or a row, it explains one series for each set of clauses in each product."""
        from ecrules.engine.explaining.explainer import Explainer
        from ecrules.engine.explaining.explanation import Explanation

        products, routes = self.table.columns[PRODUCT], self.evaluation.routes
        rows = [self.file.inventory.row_of(n) for n in range(self.table.size)]
        if product is not None and code(product) not in products:
            fail(
                Code.NO_SUCH_SERIES,
                say("no product '{product}' is on this share", product=product),
                hint=suggestion(product, set(products)),
            )
        chosen = [n for n in range(len(rows)) if product is None or products[n] == code(product)]
        if row is not None:
            known = all_of((str(rows[n]) for n in chosen), most=8)
            if not (chosen := [n for n in chosen if rows[n] == row]):
                fail(
                    Code.NO_SUCH_SERIES,
                    say("row {row} holds no such series", row=row),
                    hint=say("count as a spreadsheet does; there are the rows {known}", known=known),
                )
        elif product is None:
            chosen = sorted({(products[n], routes[n]): n for n in reversed(chosen)}.values())
        explainer = Explainer(self.evaluation)
        return Explanation(explainer.factor(), [explainer.series(n) for n in chosen])
