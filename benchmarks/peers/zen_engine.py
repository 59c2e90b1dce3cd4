"""zen-engine with compiled expressions. Values cross as text, so that no float holds one."""

import sys

import zen

from benchmarks.peers.streaming import Rule, adjust

R = sys.argv[4]


def rule(expression: str) -> Rule:
    evaluate = zen.compile_expression(f"string({expression})").evaluate
    return lambda text: evaluate({"x": text})


adjust(
    strike=rule(f"round(number(x) * {R}, 2)"),
    version=rule("number(x) + 1"),
    size=rule(f"round(number(x) / {R}, 4)"),
    price=rule(f"round(number(x) * {R}, 4)"),
)
