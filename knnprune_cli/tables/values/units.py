"""Units and currencies, as they stand beside a number or below a column's name."""

import re

_SYMBOLS = "$¢£¥€₹₽₩₺₪₫฿₴₦₱"
_CODES = "USD|EUR|GBP|CHF|JPY|CNY|RMB|INR|CAD|AUD|NZD|SEK|NOK|DKK|PLN|CZK|BRL|RUB|KRW|MXN|ZAR|TRY|Rs|kr"
CURRENCY = rf"(?:[A-Z]{{0,2}}[{_SYMBOLS}]|{_CODES})"

_METRIC = "[pnuµμmcdhkMGT]?(?:Wh|Hz|Pa|Nm|VA|eV|mol|bar|rad|bps|bit|FLOPs?|[mgsNJWVAKBlLtΩ])"
_OTHER = (
    "°[CF]?|deg|dB[Am]?|[KMGT]i?B|ha|hrs?|h|min|sec|secs|seconds|minutes|hours|days|weeks|years|yrs?"
    "|ft|in|mi|lbs?|psi|ksi|rpm|ppm|fps|mph|gal|tons?|tonnes?|k?gCO2e?q?|tCO2e?q?|[%‰]"
)
_SIMPLE = rf"(?:[kM]?{CURRENCY}|{_METRIC}|{_OTHER})(?:\^?-?[1-4]|[²³])?"
UNIT = rf"(?:1/)?{_SIMPLE}(?:[/*·]{_SIMPLE}){{0,3}}"

_BRACKETED = r"\[[^\d\[\]][^\[\]]{0,24}\]|\([^\d()][^()]{0,24}\)|\[1(?:/.{1,20})?\]"


def is_unit(cell: str) -> bool:
    """Tell whether a cell is a well-known unit, or any word in brackets.

    >>> [is_unit(cell) for cell in ("kg", "m/s^2", "k€", "[widgets]", "failed", "[0.5]")]
    [True, True, True, True, False, False]
    """
    return re.fullmatch(f"{UNIT}|{_BRACKETED}", cell) is not None
