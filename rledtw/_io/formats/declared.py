"""The rows of the formats that declare their content in a header: .ts, .tsf and .arff."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from rledtw._io import layout
from rledtw._io.formats.wide import LABELS, Record
from rledtw._io.sources.lines import Line, content
from rledtw._io.sources.table import plain

Lines = Iterator[tuple[int, str]]

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_BEFORE_COMMENT = re.compile(rf"""(?:{_QUOTED}|[^%])*""")
_DECLARATION = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(\{{|\w*)", re.I)
_CELL = re.compile(rf"\s*({_QUOTED}|[^,]*)\s*(?:,|$)")
_STAMPED = re.compile(r"\([^()]*,([^(),]*)\)")
_TSF_TAGS = {"@frequency", "@horizon", "@missing", "@equallength"}
_NUMERIC = ("numeric", "real", "integer")


class _Attribute(NamedTuple):
    name: str
    kind: str  # "{" for one that lists its values


def records(lines: Sequence[Line], labels: Any) -> Iterator[Record]:
    """The series of a file in either format; `labels` is that of `read_collection`."""
    numbered = ((n, line.strip()) for n, line in content(lines))
    numbered = ((n, line) for n, line in numbered if line[0] != "%")
    header = []
    for _, line in numbered:
        if _uncommented(line).lower() == "@data":
            break
        header.append(line)
    attributes = _attributes(header)
    column = None if isinstance(labels, bool) else labels
    tags = {line.lower().split()[0] for line in header}
    if attributes and (
        tags & _TSF_TAGS or {a.kind for a in attributes} <= {"string", "date"}
    ):
        return _tsf(attributes, numbered, column)
    if attributes:
        return _arff(attributes, numbered, labels)
    if column is not None:
        raise ValueError(
            "a .ts file says where its labels are, so labels= does not apply"
        )
    words = (line.lower().split() for line in header)
    return _ts({first: rest for first, *rest in words}, numbered)


def _ts(header: dict[str, list[str]], lines: Lines) -> Iterator[Record]:
    def says(tag: str) -> bool:
        return header.get(tag, [])[:1] == ["true"]

    labelled = says("@classlabel") or says("@targetlabel")
    untold = not {"@classlabel", "@targetlabel"} & set(header)
    count = None
    for number, line in lines:
        if says("@timestamps"):  # these are passed over: only the order counts
            line = _STAMPED.sub(r"\1", line)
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
        yield Record(
            number, channels, label, not says("@equallength"), says("@classlabel")
        )


def _tsf(attributes: list[_Attribute], lines: Lines, column: Any) -> Iterator[Record]:
    """Monash's format: each attribute and then the samples, with colons between."""
    names = [attribute.name for attribute in attributes]
    label = 0 if column is None else layout.index(names, len(names), column)
    classified = attributes[label].kind == "string"
    for number, line in lines:
        *fields, samples = line.split(":")
        if len(fields) != len(names):
            raise ValueError(
                f"line {number} has {len(fields)} attributes, not {len(names)}"
            )
        yield Record(number, [_samples(samples)], fields[label], False, classified)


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
    places = range(len(attributes))
    others = [i for i in places if attributes[i].kind not in (*_NUMERIC, "relational")]
    named = [names.index(name) for name in LABELS if name in names]
    named = [i for i in named if attributes[i].kind != "relational"]
    label: int | None
    if labels is not None and not isinstance(labels, bool):
        label = layout.index([a.name for a in attributes], len(attributes), labels)
    elif len(others) > 1 and places[-1] not in others and not set(named) & set(others):
        if labels is not False:
            raise ValueError("several attributes could be its labels; pass labels=")
        label = None
    else:
        choices = [i for i in named if i in others] or others[-1:] or named
        label = choices[0] if choices else None
    rest = [i for i in places if i != label and i not in named]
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
        yield Record(
            number,
            channels or [[cells[i] for i in samples]],
            None if label is None else cells[label],
            classified=classified,
        )


def _cells(line: str) -> list[str]:
    if "," not in line:
        line = re.sub("\t+", ",", line)
    if "'" not in line and '"' not in line:
        return _samples(line)
    cells = _CELL.findall(line)
    return [
        _unquoted(cell.strip()) for cell in (cells if line[-1] == "," else cells[:-1])
    ]
