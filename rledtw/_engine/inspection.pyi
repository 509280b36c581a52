from typing import Any

from rledtw._core.series import Encoded
from rledtw._engine.options import Options

def to_go(
    x: Encoded, y: Encoded, options: Options
) -> tuple[bool, dict[str, Any], dict[str, Any]]: ...
