"""Numbers as they are read out."""

import math


def amount(number: float) -> str:
    """Whole from 1,000 up, and with four digits below that."""
    digits = max(0, 3 - math.floor(math.log10(abs(number)))) if number else 0
    text = f"{number:,.{min(digits, 12)}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text
