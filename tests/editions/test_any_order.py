"""Two people on two clones do anything in any order, and what the manual promises of approvals holds.

The model knows only what was done: which manifests were issued, approved and rejected, and which clone has
heard of it. It reads the files itself, and holds what ecrules says against that.
"""

import hashlib
import json
import shutil
import tempfile
from contextlib import chdir
from functools import cache
from pathlib import Path

import pytest
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

import ecrules as api
from tests.editions import mishaps, week
from tests.editions.mishaps import git
from tests.support import snapshot, write

pytestmark = [pytest.mark.usefixtures("text_only"), mishaps.needs_fork]

bundled_rules = cache(api.load_rules)
CLONES = st.sampled_from(["a", "b"])
# From the last edition backwards, as that is where the work is.
POSITIONS = st.sampled_from([0, 0, 0, 1, 2])
KILLS = st.sampled_from([None, None, None, 1, 3, 4, 5, 6])
ISSUER, CHECKER = "Jörg Muster", "Second desk"


def attempt(work, kill_at=None):
    """Whether it got through. Any error but a refusal fails the test."""
    if kill_at is not None:
        mishaps.killed(work, kill_at)
        return False
    try:
        work()
    except api.EcrulesError as error:
        assert all(each.hint for each in error.diagnostics), f"no way out is named: {error}"
        return False
    return True


def folders():
    return sorted(path.parent for path in Path("x.editions").glob("[0-9]*/manifest.json"))


def digest_of(folder):
    return hashlib.sha256((folder / "manifest.json").read_bytes()).hexdigest()


def status():
    (only,) = api.status(rules=bundled_rules())
    return only


def issue(**options):
    return api.issue("x.toml", by=ISSUER, rules=bundled_rules(), **options)


def approve(folder, by=CHECKER):
    return api.approve(folder, by=by, accept_unconfirmed=True)


class Knowledge:
    """The digests of the manifests that one clone has heard of."""

    def __init__(self):
        self.issued, self.approved, self.rejected = set(), set(), set()

    def learn(self, other):
        self.issued |= other.issued
        self.approved |= other.approved
        self.rejected |= other.rejected


class TwoClones(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.root = Path(tempfile.mkdtemp(dir=".")).resolve()
        self.known = {"a": Knowledge(), "b": Knowledge()}
        self.editions = {}  # by digest: the manifest's own part, and the event file as it was issued
        self.files = {}  # by digest: its folder as it was last seen whole
        self.given_up = set()  # approved, but a person has kept another one of the number
        self.price = 30

    @initialize(is_approved=st.booleans())
    def announce(self, is_approved):
        (self.root / "a").mkdir()
        with chdir(self.root / "a"):
            week.start()
            git("init", "-q", "-b", "main")
        self.issue("a", {}, None)
        if is_approved:
            self.approve("a", 0, CHECKER, None)
        with chdir(self.root / "a"):
            mishaps.commit()
            git("clone", "-q", ".", "../b")
        self.known["b"].learn(self.known["a"])

    def number(self, digest):
        return self.editions[digest]["number"]

    def sent(self, clone):
        return self.known[clone].approved - self.given_up

    def replaced_by(self, digest):
        return range(self.editions[digest]["replaces"] or self.number(digest), self.number(digest))

    @rule(clone=CLONES, options=st.sampled_from([{}, {}, {"replace": True}]), kill_at=KILLS)
    def edit_and_issue(self, clone, options, kill_at):
        self.edit(clone, False)
        self.issue(clone, options, kill_at)

    @rule(clone=CLONES, has_close=st.booleans())
    def edit(self, clone, has_close):
        self.price += 1
        text = week.EVENT.replace("30.00", f"{self.price // 4}.{self.price % 4 * 25:02}")
        path = self.root / clone / "x.toml"
        has_close = has_close or "closing_price" in path.read_text("utf-8")
        write(path, text + "closing_price = 48.60\n" * has_close)

    @rule(
        clone=CLONES,
        options=st.sampled_from([{}, {"replace": True}, {"cancel": True}, {"cancel": True, "replace": True}]),
        kill_at=KILLS,
    )
    def issue(self, clone, options, kill_at):
        with chdir(self.root / clone):
            before = folders()
            is_issued = attempt(lambda: issue(**options), kill_at)
            new = [each for each in folders() if each not in before]
            assert len(new) == is_issued or kill_at is not None
            for folder in new:
                digest = digest_of(folder)
                own = json.loads((folder / "manifest.json").read_text("utf-8"))["edition"]
                self.editions[digest] = own | {"event": Path("x.toml").read_text("utf-8")}
                self.files[digest] = {"issued": snapshot(folder)}
                self.known[clone].issued.add(digest)
                assert not any(self.number(each) in self.replaced_by(digest) for each in self.sent(clone))
                assert api.verify(folder) == []

    @rule(
        clone=CLONES,
        position=POSITIONS,
        by=st.sampled_from([CHECKER] * 5 + ["Dr. JoergMuster"]),
        kill_at=KILLS,
    )
    def approve(self, clone, position, by, kill_at):
        with chdir(self.root / clone):
            folder, known = folders()[::-1][position % len(folders())], self.known[clone]
            digest, had_approval = digest_of(folder), (folder / "approval.json").exists()
            attempt(lambda: approve(folder, by), kill_at)
            if had_approval or not (folder / "approval.json").exists():
                return
            record = json.loads((folder / "approval.json").read_text("utf-8"))
            assert record["manifest_sha256"] == digest and by == CHECKER and digest not in known.rejected
            assert not any(self.number(each) in self.replaced_by(digest) for each in self.sent(clone))
            present = [digest_of(each) for each in folders()]
            assert not any(self.number(digest) in self.replaced_by(each) for each in present)
            own = self.editions[digest]
            then, now = own["event"], Path("x.toml").read_text("utf-8")
            has_only_got_its_close = now.startswith(then)
            has_changed = not has_only_got_its_close and own["kind"] != "cancellation"
            assert has_changed == any(
                "the event has changed" in each["message"] for each in record["warnings"]
            )
            known.approved.add(digest)
            self.files[digest]["approved"] = snapshot(folder)

    @rule(clone=CLONES, position=POSITIONS)
    def reject(self, clone, position):
        with chdir(self.root / clone):
            folder = folders()[::-1][position % len(folders())]
            if attempt(lambda: api.reject(folder, by=CHECKER, reason="Not so")):
                digest = digest_of(folder)
                assert digest not in self.sent(clone)
                self.known[clone].rejected.add(digest)
                self.files[digest]["rejected"] = snapshot(folder)

    @rule(clone=CLONES, position=POSITIONS)
    def move_the_documents_away(self, clone, position):
        with chdir(self.root / clone):
            shutil.rmtree(folders()[::-1][position % len(folders())] / "final", ignore_errors=True)

    @rule(clone=CLONES, sides=st.lists(st.sampled_from(["ours", "theirs", None]), min_size=1, max_size=2))
    def merge(self, clone, sides):
        other = "b" if clone == "a" else "a"
        with chdir(self.root / other):
            mishaps.commit()
        with chdir(self.root / clone):
            mishaps.commit()
            git("fetch", "-q", self.root / other)
            mishaps.merge(
                "FETCH_HEAD", lambda name: "ours" if name == "x.toml" else sides[len(name) % len(sides)]
            )
        self.known[clone].learn(self.known[other])

    @rule(clone=CLONES)
    def settle(self, clone):
        """As the manual says: each folder whole from one side, the approved one if there is one."""
        with chdir(self.root / clone):
            if not status().next_step.startswith("needs mending"):
                return
            for folder in folders():
                self.take_one_side(clone, folder)
            while (step := status().next_step).startswith("needs mending"):
                assert "(reject " in step
                folder = Path("x.editions", step.partition("(reject ")[2][:3])
                api.reject(folder, by=CHECKER, reason="Outdated")
                self.known[clone].rejected.add(digest_of(folder))
                self.files[digest_of(folder)]["rejected"] = snapshot(folder)

    def take_one_side(self, clone, folder):
        known, present = self.known[clone], digest_of(folder)
        rivals = [
            each for each in self.editions if each in known.issued and self.number(each) == int(folder.name)
        ]
        kept = max(
            rivals, key=lambda each: (each in self.sent(clone), each in known.approved, each == present)
        )
        self.given_up |= known.approved.intersection(rivals) - {kept}
        shutil.rmtree(folder)
        states = {"issued": True, "rejected": kept in known.rejected, "approved": kept in known.approved}
        for state in (each for each, holds in states.items() if holds):
            for name, content in self.files[kept][state].items():
                write(folder / name, content)

    @invariant()
    def each_approval_counts_for_its_manifest_and_none_is_lost_in_silence(self):
        for clone, known in self.known.items():
            with chdir(self.root / clone):
                told = status()
                approved = {digest_of(each.folder) for each in told.editions if each.approved_by}
            assert approved <= known.approved
            if not told.next_step.startswith("needs mending"):
                assert self.sent(clone) <= approved

    def reaches_its_end(self, clone):
        self.settle(clone)
        with chdir(self.root / clone):
            if status().next_step.startswith("cancelled"):
                return
            self.edit(clone, True)
            has_open_edition = not status().editions[-1].approved_by
            approve(issue(replace=has_open_edition))
            for unsent in status().editions:
                if f"builds on {unsent.name}" in status().next_step:
                    approve(unsent)
            if status().step == "issue_result":
                approve(issue())
            assert status().next_step == "done"

    def teardown(self):
        if (self.root / "b").exists():
            self.merge("a", ["theirs", "ours"])
            self.each_approval_counts_for_its_manifest_and_none_is_lost_in_silence()
            self.reaches_its_end("a")
        shutil.rmtree(self.root)


@pytest.mark.parametrize("examples", [12, pytest.param(50, marks=pytest.mark.slow)])
def test_two_people_on_two_clones(examples):
    # Shrinking would take minutes, and the steps that it prints are few enough.
    chosen = settings(max_examples=examples, stateful_step_count=20, phases=[Phase.generate])
    run_state_machine_as_test(TwoClones, settings=chosen)
