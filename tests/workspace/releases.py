"""Three made-up releases, so that no test depends on what a real one changes."""

from tests.forms.house import BASE, SERIES
from tests.support import adjusted, event, inventory

STRIKE = """\
clause strike
  set strike = strike * R
  round half up to 2 places
  source "Rule 1"
  certainty stated
"""
SIZE = """\
clause size
  set size = size / R
  round half up to 4 places
  source "Rule 2"
  certainty stated
"""
CASE = """\
test "A split"
  given split on 2024-06-14 with ratio = 3
  | expiry     | strike | size | new_strike | new_size |
  | 2030-12-20 | 40.00  | 100  | 13.33      | any      |
"""

FIRST = {"base.ecr": BASE, "clauses.ecr": f"{STRIKE}\n{SIZE}", "tests/split.ecr": CASE}
SECOND = FIRST | {"clauses.ecr": FIRST["clauses.ecr"].replace("4 places", "1 place")}
THIRD = FIRST | {"clauses.ecr": FIRST["clauses.ecr"].replace("4 places", "0 places")}


def split():
    """With R = 0.3333, the strike becomes 13.332 and the size 300.030003."""
    return event("ratio = 3", "split"), inventory(",".join(SERIES.values()), header=",".join(SERIES))


def figures(*options):
    (row,) = adjusted(*split(), *options)
    return row["new_strike"], row["new_size"]
