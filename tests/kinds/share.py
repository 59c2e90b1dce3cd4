"""Events and series on one made-up share, beside a series on another."""

from pathlib import Path

from tests.support import ISIN, OTHER_ISIN, ecrules, records, write

NEW_ISIN, PART_ISIN, BASKET_ISIN, FUTURE_ISIN = "XS0000000025", "XS0000000033", "XS0000000041", "XS0000000058"
TERMS = {
    "share_exchange": {"bidder": "Nord SE", "shares_before": 1, "shares_after": 2, "new_isin": NEW_ISIN},
    "cash_takeover": {"bidder": "Nord SE", "offer_price": "31.00"},
    "delisting": {},
    "isin_change": {"new_isin": NEW_ISIN},
    "entitlement": {"entitlement": "Optionsscheine", "entitlement_value": "3.00", "closing_price": "30.00"},
    "spin_off_basket": {"held": 2, "new": 1, "distributed_company": "Ost AG", "distributed_isin": PART_ISIN},
    "split": {"shares_before": 1, "shares_after": 2},
}
HEADER = (
    "product,type,underlying_isin,product_isin,expiry,call_put,strike,version,contract_size,"
    "settlement_price,open_interest,fair_value"
)


def series(option_value="3.25", future_value="31.04"):
    """SUD and SUDF have open interest, and SUDG has none. AND is on the other share."""
    rows = (
        f"SUD,option,{ISIN},{ISIN},2028-12-15,C,28.00,0,100,3.10,40,{option_value}",
        f"SUD,option,{ISIN},{ISIN},2028-12-15,C,36.00,0,100,0.20,0,",
        f"AND,option,{OTHER_ISIN},{OTHER_ISIN},2028-12-15,P,12.00,0,100,0.90,0,",
        f"SUDF,future,{ISIN},{FUTURE_ISIN},2028-12-15,,,,100,30.5000,7,{future_value}",
        f"SUDG,future,{ISIN},,2028-12-15,,,,100,30.5000,0,",
    )
    return write("series.csv", "\n".join([HEADER, *rows, ""]))


def announced(kind, day="2027-06-15", isin=ISIN, issued="2027-06-01", **terms):
    keys = {"kind": kind, "company": "Süd AG", "isin": isin, "currency": "EUR"}
    keys |= {"issue_date": issued, "ex_date": day}

    def lines(values):
        return "".join(f'{name} = "{value}"\n' for name, value in values.items() if value is not None)

    return write(f"{kind}.toml", f"{lines(keys)}[terms]\n{lines(TERMS[kind] | terms)}")


def run(event, inventory, folder="out"):
    result = ecrules("run", event, inventory, "-o", folder)
    assert result.exit_code == 0, result.stderr
    return result


def table(name, folder="out"):
    return records(Path(folder, name).read_text("utf-8"))


def by_product(column, name="inventory.csv", folder="out"):
    """The one value that each product has in a table of the pack."""
    pairs = {(row["product"], row.get(column, "")) for row in table(name, folder)}
    assert len(pairs) == len(dict(pairs))
    return dict(pairs)
