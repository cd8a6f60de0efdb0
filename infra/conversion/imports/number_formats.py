"""A cell's value, much as Excel shows it. Dates are written as in ISO 8601, which no reader can mistake."""

import re
from datetime import date, datetime, time, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal

_TOKEN = re.compile(r'"([^"]*)"|\\(.)|\[\$([^]-]*)[^]]*\]|\[[^]]*\]|[_*].|([0#?.][0#?,.]*)|(.)', re.DOTALL)
_UNREAD = re.compile(r"(?i)general|@|[0#]E[+-]|\?/|\[[<>=]")  # Also fractions, exponents and conditions.
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)


def shown(value: object, pattern: str) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(Decimal(f"{value:.15g}"), pattern)
        case datetime():
            return value.date().isoformat() if value.time() == time() else f"{value.date()} {_clock(value.time())}"
        case date():
            return value.isoformat()
        case time():
            return _clock(value)
        case timedelta():
            minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
            return f"{'-' * (value.days < 0)}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)


def _clock(value: time) -> str:
    return value.isoformat("seconds" if value.second else "minutes")


def _number(value: Decimal, pattern: str) -> str:
    sections = pattern.split(";")
    has_own_sign = value < 0 and len(sections) > 1
    tokens = _TOKEN.findall(sections[1] if has_own_sign else sections[0])
    masks = [mask for *_, mask, _ in tokens if mask.strip(".")]
    if not masks or _UNREAD.search(sections[0]):
        return f"{value:f}" if abs(value.adjusted()) < 21 else str(value)
    size = abs(value) * (100 if any(token[-1] == "%" for token in tokens) else 1)
    digits = _digits(size, "".join(masks))
    pieces: list[str] = []
    for *literals, mask, sign in reversed(tokens):
        if not mask.strip("."):
            pieces.append("".join(literals) + mask + sign)
            continue
        # Several masks share the digits, as in 000-00-0000. The first takes all that are left.
        masks.pop()
        cut = -len(mask) if masks else 0
        pieces.append(digits[cut:])
        digits = digits[:cut]
    return "-" * (value < 0 and not has_own_sign) + "".join(reversed(pieces)).strip()


def _digits(size: Decimal, mask: str) -> str:
    trimmed = mask.rstrip(",")
    whole, _, fraction = trimmed.partition(".")
    scaled = size / 1000 ** (len(mask) - len(trimmed))
    rounded = scaled.quantize(Decimal(1).scaleb(-len(fraction)), context=_ROUNDING)
    before, _, after = format(rounded, ",f" if "," in whole else "f").partition(".")
    after = after.rstrip("0").ljust(fraction.count("0"), "0")
    return before.zfill(whole.count("0")) + (f".{after}" if after else "")
