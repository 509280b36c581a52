from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options

class LastRows:
    totals: list[float]
    stops: list[int]
    def after(
        self, x: Encoded, templates: list[Encoded], options: Options
    ) -> LastRows: ...

def row_bytes(template: Encoded) -> int: ...
