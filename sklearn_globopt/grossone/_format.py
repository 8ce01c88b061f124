"""The text of a Gross number."""

import math
import re

# Sign and padding belong to the whole number, the rest to each coefficient.
_SPEC = re.compile(
    r"(?:(?P<fill>.)?(?P<align>[<>=^]))?(?P<sign>[-+ ]?)(?P<flags>z?#?)"
    r"(?P<zero>0?)(?P<width>\d*)(?P<digits>.*)",
    re.DOTALL,
)


def describe(terms: dict[float, float], remainder: float, spec: str) -> str:
    """Write the sum by `spec`, which is a format of floats."""
    format(0.0, spec)  # Refuses what floats refuse, in Python's own words.
    parts = _SPEC.fullmatch(spec)
    assert parts is not None
    style = parts["flags"] + parts["digits"]
    if not terms and remainder == -math.inf:
        terms = {0: 0.0}
    written = [_term(power, size, style) for power, size in terms.items()]
    if remainder > -math.inf:
        written.append(f"O({_unit(remainder)})")
    text = " + ".join(written).replace(" + -", " - ")
    sign = "-" if text.startswith("-") else parts["sign"].strip("-")
    text = text.removeprefix("-")

    fill = parts["fill"] or parts["zero"] or " "
    align = parts["align"] or ("=" if parts["zero"] else ">")
    width = int(parts["width"] or 0)
    if align == "=":
        return sign + text.rjust(width - len(sign), fill)
    return format(sign + text, f"{fill}{align}{width or ''}")


def _term(power: float, coefficient: float, style: str) -> str:
    digits = format(coefficient, style)
    if not style:
        digits = digits.removesuffix(".0")
    if power == 0:
        return digits
    return (digits[:-1] if digits in ("1", "-1") else digits) + _unit(power)


def _unit(power: float) -> str:
    return "1" if power == 0 else "①" if power == 1 else f"①^{power:.12g}"
