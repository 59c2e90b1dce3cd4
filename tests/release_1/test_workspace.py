import hashlib
import re
import shlex

import pytest

from tests.release_1.support import STORED, output, text
from tests.support import snapshot

STEPS = re.findall(r"- run: ecrules (.*)", text(STORED / ".github/workflows/rules.yml"))


def test_nobody_has_edited_what_release_1_wrote():
    digest = hashlib.sha256()
    for name, content in sorted(snapshot(".").items()):
        digest.update(f"{name}\0{len(content)}\0".encode() + content)
    assert digest.hexdigest() == "546277757d3dc5861d142a40be319dec2d709187c559f319e7b822c743dfd23c"


def test_the_ci_job_has_four_steps():
    assert [step.split()[0] for step in STEPS] == ["check", "fmt", "test", "test"]


@pytest.mark.parametrize(
    "step", [pytest.param(step, marks=[pytest.mark.slow] if "--mutate" in step else []) for step in STEPS]
)
def test_the_workspace_passes_its_ci_job_unchanged(step):
    before = snapshot(".")
    output(*shlex.split(step))
    assert before.items() <= snapshot(".").items()
