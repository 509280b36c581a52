"""The rows of the formats that declare their content in a header: .ts, .tsf and .arff."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple

from rledtw._io import dates
from rledtw._io.lines import Line
from rledtw._io.table import places, plain
from rledtw._io.wide import LABELS, Record
from rledtw._series.times.clock import Clock

Lines = Iterator[tuple[int, str]]

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_BEFORE_COMMENT = re.compile(rf"""(?:{_QUOTED}|[^%])*""")
_DECLARATION = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\{{|\w*)", re.I)
_CELL = re.compile(rf"\s*({_QUOTED}|[^,]*)\s*(?:,|$)")
_STAMPED = re.compile(r"\(([^()]*),([^(),]*)\)")
_STEPS = {"minutely": "1min", "half_hourly": "30min", "hourly": "1h", "daily": "1d"}
_STEPS |= {"weekly": "1week", "4_seconds": "4s", "10_minutes": "10min"}
_TSF_TAGS = {"@frequency", "@horizon", "@missing", "@equallength"}
_NUMERIC = ("numeric", "real", "integer")


class _Attribute(NamedTuple):
    name: str
    kind: str  # "{" for one that lists its values


def is_declared(lines: Sequence[Line]) -> bool:
    return any(re.match(r"(?i)\s*@(data|attribute)\b", text) for _, text in lines)


def records(lines: Sequence[Line], labels: Any) -> Iterator[Record]:
    """The series of a file in any of the formats; `labels` is that of `read_collection`."""
    numbered = ((n, line.strip()) for n, line in lines if line.lstrip()[0] not in "%#")
    above = takewhile(lambda own: _uncommented(own[1]).lower() != "@data", numbered)
    header = [line for _, line in above]
    tags = {first: rest for first, *rest in (line.lower().split() for line in header)}
    attributes, column = (
        _attributes(header),
        None if isinstance(labels, bool) else labels,
    )
    are_names = {own.kind for own in attributes} <= {"string", "date"}
    if attributes and (tags.keys() & _TSF_TAGS or are_names):
        return _tsf(attributes, numbered, column, "".join(tags.get("@frequency", [])))
    if not attributes and column is not None:
        raise ValueError(
            "a .ts file says where its labels are, so labels= does not apply"
        )
    return _arff(attributes, numbered, labels) if attributes else _ts(tags, numbered)


def _ts(header: dict[str, list[str]], lines: Lines) -> Iterator[Record]:
    def says(tag: str) -> bool:
        return header.get(tag, [])[:1] == ["true"]

    labelled = says("@classlabel") or says("@targetlabel")
    untold = not {"@classlabel", "@targetlabel"} & set(header)
    count = None
    for number, line in lines:
        if says("@timestamps"):  # only their order counts
            for channel in line.split("):"):
                stamps = [own for own, _ in _STAMPED.findall(channel + ")")]
                if (
                    stamps
                    != sorted(stamps, key=lambda own: (len(own.split(".")[0]), own))
                    and len({":" in own for own in stamps}) == 1
                ):
                    raise ValueError(f"line {number} has its time stamps out of order")
            line = _STAMPED.sub(r"\2", line)
        parts = line.removesuffix(":").split(":")
        if untold and count is None:
            labelled = "," in parts[0] and "," not in parts[-1]
        label = parts.pop().strip() if labelled else None
        # A label that is not declared may be a last channel of one sample.
        declared = label is None or label.lower() in header.get("@classlabel", [])
        count = count or len(parts)
        is_channel = not declared and ("," in str(label) or len(parts) < count)
        if not parts or label == "" or is_channel:
            raise ValueError(f"line {number} lacks its label")
        if len(parts) != count:
            raise ValueError(
                f"line {number} has {len(parts)} channels, and others {count}"
            )
        channels = [_samples(part) for part in parts]
        size = header.get("@serieslength", [""])[0]
        if size.isdigit() and len(channels[0]) != int(size):
            raise ValueError(f"line {number} has {len(channels[0])} values, not {size}")
        is_padded = not says("@equallength")
        yield Record(f"line {number}", channels, label, is_padded, says("@classlabel"))


def _tsf(
    attributes: list[_Attribute], lines: Lines, column: Any, frequency: str
) -> Iterator[Record]:
    """Monash's format: each attribute and then the samples, with colons between."""
    names, kinds = zip(*attributes, strict=True)
    (label,) = places(names, column or 0)
    for number, line in lines:
        *fields, samples = line.split(":")
        if len(fields) != len(names):
            raise ValueError(
                f"line {number} has {len(fields)} attributes, not {len(names)}"
            )
        day, _, time = (
            fields[kinds.index("date")] if "date" in kinds else ""
        ).partition(" ")
        start = (
            f"{day} {time.replace('-', ':')}".strip() if dates.is_time(day) else None
        )
        clock, is_class = (
            Clock.given(start, _STEPS.get(frequency)),
            kinds[label] == "string",
        )
        yield Record(
            f"line {number}", [_samples(samples)], fields[label], False, is_class, clock
        )


def _samples(text: str) -> list[str]:
    return [cell.strip() for cell in text.split(",")]


def _uncommented(line: str) -> str:
    match = _BEFORE_COMMENT.match(line) if "%" in line else None
    return match[0].strip() if match else line


def _unquoted(cell: str) -> str:
    quoted = len(cell) > 1 and cell[0] == cell[-1] and cell[0] in "'\""
    return re.sub(r"""\\(['"%])""", r"\1", cell[1:-1]) if quoted else cell


def _attributes(header: list[str]) -> list[_Attribute]:
    """An attribute for each cell of a row; those inside a relational one are left out."""
    found, inside = [], False
    for line in header:
        match = _DECLARATION.match(line)
        if match and not inside:
            found.append(_Attribute(_unquoted(match[1]), match[2].lower()))
            inside = found[-1].kind == "relational"
        inside &= not line.lower().startswith("@end")
    return found


def _roles(attributes: list[_Attribute], labels: Any) -> tuple[list[int], int | None]:
    """The places of the samples and of the label."""
    names = [plain(attribute.name) for attribute in attributes]
    every = range(len(attributes))
    others = [i for i in every if attributes[i].kind not in (*_NUMERIC, "relational")]
    named = [names.index(name) for name in LABELS if name in names]
    named = [i for i in named if attributes[i].kind != "relational"]
    label: int | None
    if labels is not None and not isinstance(labels, bool):
        label = places([a.name for a in attributes], labels)[0]
    elif len(others) > 1 and every[-1] not in others and not set(named) & set(others):
        if labels is not False:
            raise ValueError("several attributes could be its labels; pass labels=")
        label = None
    else:
        choices = [i for i in named if i in others] or others[-1:] or named
        label = choices[0] if choices else None
    rest = [i for i in every if i != label and i not in named]
    # Attributes that list their values are the samples only if there are no others.
    return [i for i in rest if i not in others] or rest, label


def _arff(attributes: list[_Attribute], lines: Lines, labels: Any) -> Iterator[Record]:
    samples, label = _roles(attributes, labels)
    nested = [i for i in samples if attributes[i].kind == "relational"]
    classified = label is not None and attributes[label].kind not in _NUMERIC
    for number, line in lines:
        if line.startswith("{"):
            raise ValueError(f"line {number} is sparse ARFF, which cannot be read")
        cells = _cells(_uncommented(line))
        if len(cells) != len(attributes):
            others = len(attributes) - len(samples)
            raise ValueError(
                f"line {number} has {len(cells) - others} values, not {len(samples)}"
            )
        channels = [_samples(part) for i in nested for part in cells[i].split("\\n")]
        own = None if label is None or cells[label] == "?" else cells[label]
        channels = channels or [[cells[i] for i in samples]]
        yield Record(f"line {number}", channels, own, classified=classified)


def _cells(line: str) -> list[str]:
    if "," not in line:
        line = re.sub("\t+", ",", line)
    if "'" not in line and '"' not in line:
        return _samples(line)
    cells = _CELL.findall(line)
    return [
        _unquoted(cell.strip()) for cell in (cells if line[-1] == "," else cells[:-1])
    ]
