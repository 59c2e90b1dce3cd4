"""What the fields of Eurex's export of contracts mean, and what a contract's name holds."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal

from ecrules.spelling import simplified
from ecrules.tables.columns import NUMBER
from ecrules.values.numbers import StoredNumber

CONTRACT = "contract"
_CONTRACT_NAME = re.compile(
    r"(?P<product>\S+) (?P<flexible>SI|FI) (?P<expiry>\d{8}) (?P<settlement_type>CS|PS)"
    r"(?: (?P<exercise_style>EU|AM) (?P<call_put>[CP]) (?P<strike>\d+(?:\.\d+)?) (?P<version>\d+))?"
)
NAMED_COLUMNS = tuple(_CONTRACT_NAME.groupindex)
# The date in a name need not be the day of expiry, and a product may have been renamed.
COMPARED_COLUMNS = ("call_put", "strike", "version")

FLEXIBLE = "flexible"
FLEXIBLE_QUERY = "FlexibleContracts"
_VARIANT_FIELDS = {"settlement_type": "SettlementType", "exercise_style": "ExerciseStyle"}
_VARIANT_CODES = {"C": "CS", "P": "PS", "E": "EU", "A": "AM"}
LAST_ADJUSTMENT = ("CapitalAdjusmentDate", "CapitalAdjustmentDate")  # the API has the first spelling
PRICE_DATE = ("SettlementDate",)
CURRENCY = ("Currency", "Währung")

# The fields of Contracts and FlexibleContracts that pass through, and are not taken for misspelt columns.
OTHER_FIELDS = {
    simplified(field)
    for fields in (
        "ProductID ProductLine InstrumentID ContractID ISIN MasterContract Contract PrimaryContract",
        (
            "ContractCycle OriginalStrike SettlementType ExerciseStyle GenerationNr "
            "DeliverySize CashFraction CFI"
        ),
        "FirstTradingDate ContractDate ContractDateType LastTradingDate FinalSettlementDate OptionsDelta",
        "UnderlyingContract CreationDate CapitalAdjusmentDate PreviousContract PreviousContractSize",
        "PreviousProduct PreviousStrike SettlementDate ConversionDate ConvertedToContractID",
    )
    for field in fields.split()
}


def heading_of(names: Iterable[str], fields: Sequence[str]) -> str | None:
    """The name under which a table has one of these fields."""
    wanted = [simplified(field) for field in fields]
    return next((name for name in names if simplified(name) in wanted), None)


def superseded(titles: Sequence[str], has_other_isin: bool) -> set[str]:
    """The headings that are aliases of a column, but mean something else beside the export's other fields."""
    present = {simplified(title) for title in titles}
    found = set()
    if "product" in present:
        found.add("productid")  # a number beside the code
    if "settlementprice" in present:
        found.add("previousdaysettlementprice")
    is_export = CONTRACT in present or "contractid" in present or {"product", "productid"} <= present
    if is_export and has_other_isin:
        found.add("isin")  # the contract's own
    return found & present


def contract_facts(name: str) -> dict[str, str] | None:
    """The columns that a name such as 'ALV SI 20261218 PS AM C 430.00 0' holds."""
    match = _CONTRACT_NAME.fullmatch(" ".join(name.upper().split()))
    if not match:
        return None
    facts = match.groupdict("")
    return facts | {
        "flexible": "yes" if facts["flexible"] == "FI" else "no",
        "strike": facts["strike"] and StoredNumber(facts["strike"]),
    }


def contradiction(name: str, values: Mapping[str, str]) -> str | None:
    """The first of these columns whose canonical value is not the one in the contract's name."""
    match = _CONTRACT_NAME.fullmatch(" ".join(name.upper().split()))
    for column, value in values.items():
        named = match[column] if match else None
        if not named or not value or named == value:
            continue
        if not NUMBER.fullmatch(named) or not NUMBER.fullmatch(value):
            return column
        # A name may show fewer places than the strike has.
        if abs(Decimal(named) - Decimal(value)) >= Decimal(1).scaleb(-len(named.partition(".")[2])):
            return column
    return None


def renamed(name: str, values: Mapping[str, str]) -> str:
    """A contract's name with the values that these columns now have."""
    name = " ".join(name.split())
    match = _CONTRACT_NAME.fullmatch(name.upper())
    for column in reversed(NAMED_COLUMNS) if match else ():
        if match and match[column] and (value := values.get(column)):
            written = value.replace("-", "") if column == "expiry" else value
            written = {"yes": "FI", "no": "SI"}[value] if column == FLEXIBLE else written
            name = name[: match.start(column)] + written + name[match.end(column) :]
    return name


def variant_reader(columns: Mapping[str, Sequence[str]]) -> Callable[[int], str]:
    """Gives a series' settlement type and exercise style, which are part of its identity."""
    contract = heading_of(columns, [CONTRACT])
    fields = {fact: heading_of(columns, [field]) for fact, field in _VARIANT_FIELDS.items()}

    def variant(index: int) -> str:
        facts = (contract_facts(columns[contract][index]) if contract else None) or {}
        own = {fact: columns[name][index].strip().upper() for fact, name in fields.items() if name}
        parts = (
            facts.get(fact) or _VARIANT_CODES.get(own.get(fact, "")[:1], own.get(fact, "")) for fact in fields
        )
        return " ".join(filter(None, parts))

    return variant


def after_adjustment(before: Mapping[str, str], new: Mapping[str, str], ex_day: str) -> dict[str, str]:
    """The fields of an adjusted series, by their simplified names. What only Eurex can tell becomes blank."""
    name = before[heading] if (heading := heading_of(before, [CONTRACT])) else ""
    fields = {
        CONTRACT: renamed(name, new),
        "previouscontract": name,
        "previousproduct": before.get("product", ""),
        "previousstrike": before.get("strike", ""),
        "previouscontractsize": before.get("contract_size", ""),
        "generationnr": "",
        **dict.fromkeys(map(simplified, LAST_ADJUSTMENT), ex_day),
    }
    if "contract_size" in new:
        fields |= {"deliverysize": "", "cashfraction": ""}
    if new.get("settlement_price") == "":
        fields["settlementdate"] = ""
    return fields
