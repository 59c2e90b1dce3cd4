import json
import shutil
from pathlib import Path

from tests.holding import ReleasedKeys
from tests.release_1.support import output, text
from tests.support import ROOT, edit, write

RULES = ROOT / "releases" / "2" / "rules"
STORED = Path(__file__).parent / "stored"
lost_keys = ReleasedKeys(STORED.with_name("keys.json")).lost

ISSUER, APPROVER = "Product desk", "Second desk"

# Paths inside the workspace.
MEYER_BURGER, BUNDLED_PACK = ("event.toml", "inventory.csv"), "packs/meyer-burger"
LOYALTY, OWN_PACK = "events/updated.toml", "packs/loyalty-shares"
HOUSE_RULES, SERIES = "rules/house/loyalty_shares.ecr", "events/series.csv"

# Each event is named after its last edition. Its days lie in 2099, so that today's date decides nothing.
EDITIONS = {
    "blocked": [("announcement", "blocked")],
    "cancelled": [("announcement", "approved"), ("cancellation", "approved")],
    "closed": [("result", "open")],
    "corrected": [
        ("announcement", "approved"),
        ("update", "approved"),
        ("result", "approved"),
        ("correction", "open"),
    ],
    "replaced": [("announcement", "replaced"), ("announcement", "open")],
    "updated": [("announcement", "approved"), ("update", "open")],
}


def lay_out(folder):
    """The whole workspace: what `ecrules init` wrote, a user's additions, two packs, and the editions."""
    shutil.copytree(RULES, folder / "rules")
    shutil.copytree(STORED, folder, dirs_exist_ok=True)
    for file in list(folder.rglob("manifest.json")):
        _restore_replay_rules(file.parent)
    return folder


def _restore_replay_rules(pack):
    """They are copies of the rules that the pack was made with, so they are not stored."""
    record = manifest(pack)
    source = pack / record["rules"]["path"] if record["rules"]["path"] else RULES
    for name in (each for each in record["outputs"] if each.startswith("replay/rules/")):
        write(pack / name, (source / name.removeprefix("replay/rules/")).read_bytes())


def manifest(pack):
    return json.loads(text(f"{pack}/manifest.json"))


def event_file(event):
    return f"events/{event}.toml"


def edition(event, number):
    return Path(f"events/{event}.editions/{number:03}")


def issue(event, *options):
    output("issue", event_file(event), "--by", ISSUER, *options)


def approve(folder):
    output("approve", folder, "--by", APPROVER, "--accept-unconfirmed")


def round_house_sizes_to_one_place():
    """It changes a figure of the event 'updated', and flags the house's paragraph on the rounding."""
    edit(HOUSE_RULES, "to 2 places", "to 1 places")
