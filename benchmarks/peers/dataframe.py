"""polars with widened decimals, as a mark of the limit."""

import sys
from decimal import Decimal
from typing import Any

import polars as pl

inventory, output, isin, factor = sys.argv[1:]
WIDE = pl.Decimal(38, 16)
R = pl.lit(Decimal(factor), WIDE)
is_open = pl.col("open_interest").cast(pl.Int64).sum().over("product") > 0
is_option = pl.col("type") == "option"


def adjusted(column: str, where: Any, value: Any, places: int) -> Any:
    text = value(pl.col(column).cast(WIDE)).round(places, "half_away_from_zero").cast(pl.Decimal(38, places))
    return pl.when(where).then(text.cast(pl.String)).otherwise(pl.col(column)).alias(f"new_{column}")


pl.scan_csv(inventory, infer_schema=False).filter(pl.col("underlying_isin") == isin).with_columns(
    pl.when(is_open).then(pl.lit("adjusted")).otherwise(pl.lit("exempt")).alias("status"),
    pl.lit(factor).alias("r_factor"),
    adjusted("strike", is_open, lambda old: old * R, 2),
    adjusted("version", is_open, lambda old: old + 1, 0),
    adjusted("contract_size", is_open, lambda old: old / R, 4),
    adjusted("settlement_price", is_open & ~is_option, lambda old: old * R, 4),
).sink_csv(output)
