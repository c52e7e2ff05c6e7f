"""A projection's scenario in words, from the settings that the warehouse records for it."""

from datetime import date

from undercount._answers.words import day, percent, significant

_PUBLISHED = {"journal": "As in the journal article", "preprint": "As in the preprint"}


def title(name: str) -> str:
    return _PUBLISHED.get(name, name)


def assumptions(recorded: str) -> list[str]:
    """``recorded`` is as in ``projection_summary.assumptions``, like "reproduction = ar1; ifr = 0.01"."""
    settings = dict(setting.split(" = ", 1) for setting in recorded.split("; "))
    ifr = settings["ifr"]
    fatality = "each draw's own, from the fit" if ifr == "fitted" else percent(float(ifr), 2)
    return [*_vaccination(settings), _reproduction(settings), f"The infection fatality ratio is {fatality}."]


def _pace(recorded: str) -> str:
    ends = (significant(float(end)) for end in recorded.strip("[]").split(","))
    return f"{' to '.join(ends)} people a day per 100,000"


def _vaccination(settings: dict[str, str]) -> list[str]:
    if settings["vaccination"] == "none":
        return ["Nobody is vaccinated."]
    if settings["vaccination"] == "ramp":
        pace = (
            f"Vaccinations rise steadily over {settings['ramp_days']} days to "
            f"{_pace(settings['ramp_pace_per_100k'])}, and then keep that pace."
        )
    else:
        last = settings.get("observed_until")
        until = f"until {day(date.fromisoformat(last))}" if last else "while there is one"
        pace = (
            f"Vaccinations follow the record {until}. Their pace then follows its trend, up to "
            f"{_pace(settings['max_pace_per_100k'])}."
        )
    who = "Everyone" if settings["eligible"] == "everyone" else "Everyone but confirmed cases"
    return [pace, f"{who} can be vaccinated, at any age, and nobody refuses."]


def _reproduction(settings: dict[str, str]) -> str:
    if settings["reproduction"] == "fixed":
        level = settings.get("reproduction_number", "each draw's value on the start date")
        return f"The reproduction number, before immunity, stays at {level}."
    days = settings.get("history_days")
    past = f"in the {days} days before the start" if days else "after the first wave"
    return (
        f"The reproduction number, before immunity, varies as it did {past} (a first-order autoregression)."
    )
