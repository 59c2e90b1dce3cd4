import shlex

import pytest

from tests.holding import ci_steps, digest, marked_if_slow
from tests.release_1.support import STORED, output
from tests.support import snapshot

STEPS = ci_steps(STORED)


def test_nobody_has_edited_what_release_1_wrote():
    assert digest(".") == "546277757d3dc5861d142a40be319dec2d709187c559f319e7b822c743dfd23c"


def test_the_ci_job_has_four_steps():
    assert [step.split()[0] for step in STEPS] == ["check", "fmt", "test", "test"]


@pytest.mark.parametrize("step", [marked_if_slow(step) for step in STEPS])
def test_the_workspace_passes_its_ci_job_unchanged(step):
    before = snapshot(".")
    output(*shlex.split(step))
    assert before.items() <= snapshot(".").items()
