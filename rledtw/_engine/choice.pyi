STRATEGIES: tuple[str, ...]
UNITS: dict[str, str]
