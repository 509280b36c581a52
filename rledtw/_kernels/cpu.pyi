NAMES: tuple[str, ...]
ACTIVE: str
SUPPORTED: tuple[str, ...]
