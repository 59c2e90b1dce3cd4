"""Works out which of the dated factors and roundings hold on a day."""

from collections.abc import Callable, Sequence

from attrs import evolve

from ecrules.language.model import declarations as d

IsInForce = Callable[[d.Factor], bool]


def _amended(base: d.Factor, dated: d.Factor) -> d.Factor:
    return evolve(dated, formula=dated.formula or base.formula, rounding=dated.rounding or base.rounding)


def _rounded_as(factor: d.Factor, shared: d.Factor) -> d.Factor:
    """A factor is no more certain than its rounding."""
    is_doubtful = shared.provenance.certainty is d.Certainty.UNCONFIRMED and not shared.words
    provenance = shared.provenance if is_doubtful else factor.provenance
    return evolve(factor, rounding=shared.rounding, provenance=provenance)


def with_factors_in_force(kind: d.EventKind, shared: Sequence[d.Factor], holds: IsInForce) -> d.EventKind:
    """`shared` are the dated roundings for all kinds. A dated factor goes before one without dates."""
    main = kind.factor
    if main is None:
        return kind
    by_types = {factor.scope.types: factor for factor in kind.type_factors}
    for dated in sorted(filter(holds, kind.dated_factors), key=lambda factor: bool(factor.scope.types)):
        if dated.scope.types:
            by_types[dated.scope.types] = _amended(by_types.pop(dated.scope.types, main), dated)
        else:
            main = _amended(main, dated)
    for rounding in filter(holds, shared):
        if rounding.rounding and not main.rounding:
            main = _rounded_as(main, rounding)
    return evolve(kind, factor=main, type_factors=tuple(by_types.values()), dated_factors=())
