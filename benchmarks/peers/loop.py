"""A plain csv and decimal loop, written for this one event."""

import sys
from decimal import ROUND_HALF_UP, Decimal

from benchmarks.peers.streaming import adjust

R, TWO, FOUR = Decimal(sys.argv[4]), Decimal("0.01"), Decimal("0.0001")

adjust(
    strike=lambda text: (Decimal(text) * R).quantize(TWO, ROUND_HALF_UP),
    version=lambda text: int(text) + 1,
    size=lambda text: (Decimal(text) / R).quantize(FOUR, ROUND_HALF_UP),
    price=lambda text: (Decimal(text) * R).quantize(FOUR, ROUND_HALF_UP),
)
