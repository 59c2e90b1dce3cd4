from pathlib import Path

import pytest

from tests.support import ecrules
from tests.workspace.releases import FIRST


@pytest.fixture
def small_workspace(release):
    """The current folder, as a workspace of the first made-up release."""
    release(FIRST)
    assert ecrules("init", ".").exit_code == 0
    return Path.cwd()
