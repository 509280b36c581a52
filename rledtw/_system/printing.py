"""Small tables for people to read."""

from __future__ import annotations

import re
from collections.abc import Sequence

# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"[\s=+\-@＝＋－＠].*|[\d\s.,:/%$€()+-]*\d[\d\s.,:/%$€()+-]*(e[-+]?\d+|[ap]m)?|true|false"
    r"|(?=.*\d)[\d\s/-]*(jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?"
    r"|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?)[\d\s/,-]*",
    re.IGNORECASE | re.DOTALL,
)


def duration(seconds: float) -> str:
    """Seconds in a fitting unit."""
    for unit, size, most in (
        ("us", 1e-6, 999.5),
        ("ms", 1e-3, 999.5),
        ("s", 1, 600),
        ("min", 60, 180),
        ("h", 3600, 72),
        ("days", 86400, 730),
    ):
        if seconds < size * most:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds / 31557600:.3g} years"


def table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Columns of figures between a first and a last one of words."""
    lines = [header, *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join(
        "  ".join(
            cell.rjust(widths[i]) if 0 < i < len(header) - 1 else cell.ljust(widths[i])
            for i, cell in enumerate(line)
        ).rstrip()
        for line in lines
    )


def for_sheets(value: str) -> str:
    """Text that a spreadsheet keeps as text, with an apostrophe where it needs one."""
    value = re.sub(
        r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]", lambda c: repr(c[0])[1:-1], value
    )
    # Where semicolons or tabs part cells, a formula could start after one.
    value = re.sub(r"([;\t\r\n])(?=[\s\"]*[=+\-@])", r"\1'", value)
    return f"'{value}" if _NOT_TEXT.fullmatch(value) else value
