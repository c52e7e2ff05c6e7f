"""Range checks for settings. The standard library only: settings load before any heavy import."""


def require_between(settings: object, **ranges: tuple[float, float]) -> None:
    """Raise ValueError unless each named attribute is None or lies in its closed range."""
    for name, (low, high) in ranges.items():
        value = getattr(settings, name)
        if value is not None and not low <= value <= high:
            raise ValueError(f"{name} is {value:g}; it must be from {low:g} to {high:g}")
