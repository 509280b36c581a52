from rledtw._core.encoded import Encoded
from rledtw._engine.options import Options

def trace(x: Encoded, y: Encoded, options: Options) -> tuple[float, bytes, bool]: ...
