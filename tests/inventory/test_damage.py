import shutil
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.inventory.forms import FORMS, ROWS, SERIES
from tests.inventory.test_inventory import EVENT
from tests.support import ecrules, records, write

PIECES = [
    b"",
    *(bytes([each]) for each in b'",;\n\r\t\0.-=[{#9e'),
    b"\xff",
    b"\xc3",
    b"1e9",
    b"\\u0000",
    b"\\ud800",
]
SAMPLES = [
    SERIES.read_bytes(),
    *(FORMS[name](ROWS) for name in ("German Excel", "UTF-16", "workbook", "JSON")),
]


def damaged(data, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(len(data) + 1)
        data = data[:start] + chance.choice(PIECES) + data[start + chance.choice([0, 1, 1, 5, 10_000]) :]
    return data


def is_whole_or_nothing(event, inventory):
    shutil.rmtree("out", ignore_errors=True)
    result = ecrules("adjust", event, inventory, "-o", "out/a.csv")
    if result.exit_code:
        return result.exit_code == 1 and "error E" in result.stderr and not Path("out").exists()
    return all(
        row["status"] in ("adjusted", "exempt") for row in records(Path("out/a.csv").read_text("utf-8"))
    )


@settings(max_examples=150)
@given(st.sampled_from(range(len(SAMPLES))), st.randoms(use_true_random=True))
def test_damaged_inventories(sample, chance):
    assert is_whole_or_nothing(EVENT, write("inventory.dat", damaged(SAMPLES[sample], chance)))


@settings(max_examples=100)
@given(st.randoms(use_true_random=True))
def test_damaged_events(chance):
    assert is_whole_or_nothing(write("event.toml", damaged(EVENT.read_bytes(), chance)), SERIES)
