from typing import Any

from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options

def all_estimates(
    x: Encoded, y: Encoded, options: Options
) -> dict[str, dict[str, float]]: ...
def to_go(
    x: Encoded, y: Encoded, options: Options
) -> tuple[bool, dict[str, Any], dict[str, Any]]: ...
