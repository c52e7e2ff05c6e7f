"""What a user can change about downloads."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DownloadSettings:
    """The ``[download]`` table of the settings file."""

    mirror: str | None = None
