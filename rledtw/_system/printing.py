"""Small tables for people to read."""

from __future__ import annotations

from collections.abc import Sequence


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
