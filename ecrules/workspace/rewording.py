"""Puts the texts that a user reworded on record for the release's rules.

A reworded text gets the release's 'about' lines, but nobody has read it with those in mind. On record for the
release's rules, it is flagged wherever the user's rules differ from them in what it is about.
"""

from collections.abc import Iterator

from ecrules.language.model import declarations as d
from ecrules.language.model.rulebook import Rulebook
from ecrules.language.ties.authored_texts import authored_texts
from ecrules.language.ties.confirmations import Recorder, record_of
from ecrules.language.ties.digests import Reach
from ecrules.language.ties.lock_file import Entry


def reworded_entries(merged: Rulebook, release: Rulebook) -> Iterator[Entry]:
    """Texts in the user's own blocks get none, as they were written for the user's rules."""
    own = {id(text.node): text for text in authored_texts(merged)}
    released = {text.owner: text for text in authored_texts(release)}
    recorder = Recorder(release, merged.dialect.records_behaviour)
    for standing in record_of(merged).standings:
        text = own[id(standing.node)]
        if standing.stored or text.owner not in released:
            continue
        if isinstance(text.node, d.Item | d.Section):
            known = Reach(frozenset(release.types), frozenset(release.kinds), text.reach.days)
            text = text._replace(reach=text.reach & known)
        else:
            text = released[text.owner]
        entry = recorder.entry(text, standing.wording)
        if entry:
            yield entry._replace(key=standing.current.key, nouns=standing.current.nouns)
