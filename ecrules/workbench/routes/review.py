"""The review of a rule edit. The page asks for each step, and sends back what was ticked."""

from ecrules.workbench.open_workspace import OpenWorkspace
from ecrules.workbench.preview import messages
from ecrules.workbench.requests import PageState, Reply
from ecrules.workbench.routes.rules import saved_and_shown
from ecrules.workspace.earlier_rules import earlier_rules, keep_as_reviewed
from ecrules.workspace.review import Review

_MOST_ROWS = 40


def _changes(review: Review) -> Reply:
    earlier = earlier_rules(review.rules)
    if earlier is None:
        return {"changes": [], "more": 0, "doubts": []}
    found, doubts = review.changes(earlier)
    sentences = [[events[0], *map("\n".join, pair)] for pair, events in found.sentences.items()]
    figures = [[f"{each.event}, {each.series}: {each.figure}", each.old, each.new] for each in found.figures]
    more = sum(max(0, len(rows) - _MOST_ROWS) for rows in (sentences, figures))
    return {
        "changes": sentences[:_MOST_ROWS] + figures[:_MOST_ROWS],
        "more": more,
        "doubts": messages(doubts),
    }


class Reviews:
    def __init__(self, workspace: OpenWorkspace) -> None:
        self._workspace = workspace
        self._last: Review | None = None

    def _review(self, state: PageState) -> Review:
        """The tests run once for each state of the rules."""
        rules = saved_and_shown(self._workspace, state)
        if self._last is None or self._last.rules is not rules:
            self._last = Review(rules)
        return self._last

    def texts(self, state: PageState) -> Reply:
        self._last = None  # An approved draft may have changed on disk.
        review = self._review(state)
        texts = [
            {
                "place": text.warning.place.file_and_line,
                "reason": text.warning.message,
                "words": [words.text for words in text.node.words],
                "was": text.was,
                "now": text.now,
            }
            for text in review.flagged
        ]
        return {**_changes(review), "messages": messages(review.warnings), "texts": texts}

    def confirm(self, state: PageState) -> Reply:
        review = self._review(state)
        review.confirm([text for text in review.flagged if text.warning.place.file_and_line in state.choices])
        return {}

    def tests(self, state: PageState) -> Reply:
        review = self._review(state)
        failing = [
            {
                "name": test.result.case.name,
                "messages": messages(test.result.failures),
                "obstacle": str(test.obstacle),
            }
            for test in review.failing
        ]
        untested = [
            {"name": each.label, "text": each.offer.text if each.offer else ""} for each in review.untested
        ]
        return {"failing": failing, "untested": untested}

    def accept(self, state: PageState) -> Reply:
        """Tells how much is left."""
        review, self._last = self._review(state), None
        offers = [each.offer for each in review.untested if each.offer and each.label in state.choices]
        review.renew(test for test in review.failing if test.result.case.name in state.choices)
        after = Review(self._workspace.rules({}))
        after.add(offers)
        left = (
            len(after.warnings) + len(after.flagged) + len(after.failing) + len(review.untested) - len(offers)
        )
        if not left:
            Review(self._workspace.rules({})).tidy()
            keep_as_reviewed(self._workspace.rules({}))
        return {"left": left}
