from decimal import ROUND_HALF_UP, Decimal

from hypothesis import given
from hypothesis import strategies as st

from ecrules import exact


@given(st.integers(-(10**7), 10**7), st.integers(0, 6), st.integers(0, 8))
def test_it_agrees_with_decimal(units, given_places, places):
    expected = Decimal(units).scaleb(-given_places).quantize(Decimal(1).scaleb(-places), ROUND_HALF_UP)
    assert exact.half_up_text((units, 10**given_places), places) == f"{expected + 0:f}"
