import shutil
from pathlib import Path

from tests.holding import ReleasedKeys
from tests.support import ROOT, ecrules

RULES = ROOT / "releases" / "1" / "rules"
STORED = Path(__file__).parent / "stored"
lost_keys = ReleasedKeys(STORED.with_name("keys.json")).lost

# Paths inside the workspace.
MEYER_BURGER, BUNDLED_PACK = ("event.toml", "inventory.csv"), "packs/meyer-burger"
TENDER, OWN_PACK = ("tender/event.toml", "tender/inventory.csv"), "packs/tender-offer"


def lay_out(folder):
    """The whole workspace: what `ecrules init` wrote, a user's additions, and two packs."""
    shutil.copytree(RULES, folder / "rules")
    shutil.copytree(STORED, folder, dirs_exist_ok=True)
    return folder


def output(*arguments):
    result = ecrules(*arguments)
    assert result.exit_code == 0, result.output
    return result.stdout


def text(path):
    return Path(path).read_text("utf-8")
