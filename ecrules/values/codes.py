"""Product codes and ISINs in the form in which they are compared, and the codes of spreadsheet errors."""

import re

NOT_CALCULATED = "#NOT CALCULATED!"  # stands for a formula whose result a workbook lacks
SPREADSHEET_ERROR = re.compile(r"#(?:[A-ZÄÖÜ/0_ ]+[!?]|N/A|NV|#+)")
_INVISIBLE = " \t\r\n\xa0\u202f\u2009\u2007\u3000\u200b\u200e\u200f\ufeff"


def trimmed(text: str) -> str:
    return text.strip(_INVISIBLE)


def code(text: str) -> str:
    """A product code or an ISIN in the form in which it is compared. Other text stays as it is."""
    text = str(trimmed(text))
    compact = "".join(text.split())
    is_code = is_plain_code(text) or re.fullmatch(r"[A-Za-z]{2}[A-Za-z0-9]{9}[0-9]", compact)
    return compact.upper() if is_code else text


def is_plain_code(text: str) -> bool:
    return text.isascii() and text.isalnum()


def is_dummy_isin(text: str) -> bool:
    """Such a code stands for no security."""
    return text.startswith("XC") and is_isin(text)


def is_isin(text: str) -> bool:
    if not re.fullmatch(r"[A-Z]{2}[A-Z0-9]{9}[0-9]", text):
        return False
    digits = [int(digit) for digit in reversed("".join(str(int(character, 36)) for character in text))]
    return (sum(digits[::2]) + sum(sum(divmod(2 * digit, 10)) for digit in digits[1::2])) % 10 == 0
