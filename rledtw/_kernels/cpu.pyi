ACTIVE: str
SUPPORTED: tuple[str, ...]
