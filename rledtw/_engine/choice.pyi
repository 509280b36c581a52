METHODS: tuple[str, ...]
STRATEGIES: tuple[str, ...]
