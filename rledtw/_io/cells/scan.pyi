from typing import Any

from numpy.typing import NDArray

_Array = NDArray[Any]

OTHER: int
WHOLE: int
FRACTION: int

def split(
    data: bytes,
    mark: int,
    merged: bool,
    fewest: int,
    slots: _Array,
    starts: _Array,
    stops: _Array,
    plain: _Array,
) -> None: ...
def numbers(
    data: bytes,
    starts: _Array,
    stops: _Array,
    point: int,
    floats: _Array,
    integers: _Array,
    kinds: _Array,
) -> None: ...
def count_lines(data: bytes) -> int: ...

class Spellings:
    @property
    def cells(self) -> list[bytes]: ...
    def code(
        self,
        data: bytes,
        starts: _Array,
        stops: _Array,
        codes: _Array,
        since: _Array | None = None,
    ) -> None: ...
