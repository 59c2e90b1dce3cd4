"""Exact arithmetic on (numerator, denominator) pairs, and their decimal text.

The pairs are not reduced, unlike fractions.Fraction: that is several times faster, and a sum keeps the
places of its parts, so 100.5000 - 100 gives 0.5000. The denominator is always positive.
"""

from enum import StrEnum
from math import gcd

Ratio = tuple[int, int]


class Mode(StrEnum):
    """How to round. 'up' and the ties of 'half up' move away from zero, and 'down' towards it."""

    HALF_UP = "half up"
    HALF_EVEN = "half even"
    UP = "up"
    DOWN = "down"


# Looking a member up in its class is slow, and `rounded` runs for every figure.
_HALF_UP, _HALF_EVEN, _UP = Mode.HALF_UP, Mode.HALF_EVEN, Mode.UP


POWERS = tuple(10**places for places in range(200))  # more than any number within the limits has
_PLACES = {power: places for places, power in enumerate(POWERS)}


def parse(text: str) -> Ratio:
    """Reads plain decimal text such as '-12.50'."""
    whole, _, places = text.partition(".")
    return int(whole + places), 10 ** len(places)


def add(left: Ratio, right: Ratio) -> Ratio:
    (a, b), (c, d) = left, right
    if b % d == 0:
        return a + c * (b // d), b
    if d % b == 0:
        return a * (d // b) + c, d
    return a * d + c * b, b * d


def subtract(left: Ratio, right: Ratio) -> Ratio:
    return add(left, (-right[0], right[1]))


def multiply(left: Ratio, right: Ratio) -> Ratio:
    return left[0] * right[0], left[1] * right[1]


def divide(left: Ratio, right: Ratio) -> Ratio:
    (a, b), (c, d) = left, right
    if c == 0:
        raise ZeroDivisionError
    return (a * d, b * c) if c > 0 else (-a * d, -b * c)


def absolute(value: Ratio) -> Ratio:
    return abs(value[0]), value[1]


def compare(left: Ratio, right: Ratio) -> int:
    """Negative, zero or positive, as left is less than, equal to or greater than right."""
    return left[0] * right[1] - right[0] * left[1]


def same(left: str, right: str) -> bool:
    return compare(parse(left), parse(right)) == 0


def rounded(value: Ratio, mode: Mode, places: int) -> Ratio:
    numerator, denominator = value
    scale = POWERS[places]
    if mode is _HALF_UP:
        units = (2 * scale * abs(numerator) + denominator) // (2 * denominator)
        return -units if numerator < 0 else units, scale
    units, rest = divmod(abs(numerator) * scale, denominator)
    if mode is _HALF_EVEN:
        units += 2 * rest > denominator or (2 * rest == denominator and units % 2 == 1)
    elif mode is _UP:
        units += rest > 0
    return -units if numerator < 0 else units, scale


def text(value: Ratio) -> str:
    """Decimal text, or a fraction such as '1/3' where no decimal is exact."""
    numerator, denominator = value
    places = _PLACES.get(denominator)
    if places is None:
        places = len(str(denominator)) - 1
        if denominator != 10**places:
            return shortest(value)
    if not places:
        return str(numerator)
    digits = str(numerator).zfill(places + 1 + (numerator < 0))
    return f"{digits[:-places]}.{digits[-places:]}"


def half_up_text(value: Ratio, places: int) -> str:
    """The `text` of a value that is `rounded` half up. Most figures are, and one step is twice as quick."""
    numerator, denominator = value
    units = (2 * POWERS[places] * abs(numerator) + denominator) // (2 * denominator)
    sign = "-" if numerator < 0 and units else ""
    if not places:
        return f"{sign}{units}"
    digits = str(units).zfill(places + 1)
    return f"{sign}{digits[:-places]}.{digits[-places:]}"


def shortest(value: Ratio) -> str:
    """Like `text`, without trailing zeros: equal numbers give equal text."""
    divisor = gcd(*value)
    numerator, denominator = value[0] // divisor, value[1] // divisor
    for places in range(denominator.bit_length()):
        if 10**places % denominator == 0:
            return text((numerator * 10**places // denominator, 10**places))
    return f"{numerator}/{denominator}"


def trimmed(number: str) -> str:
    """A written number without needless zeros."""
    return shortest(parse(number))


def approximate(value: Ratio, places: int = 16) -> str:
    """For people to read: the first places, then '...' if more follow."""
    cut = rounded(value, Mode.DOWN, places)
    return shortest(value) if compare(cut, value) == 0 else f"{text(cut)}..."
