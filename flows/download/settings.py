"""What a user can change about downloads."""

import math
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urlsplit


@dataclass(frozen=True)
class DownloadSettings:
    """The ``[download]`` table of the settings file. docs/downloads.md describes each entry."""

    mirror: str | None = None
    cache: Path | None = None
    attempts: int = 4
    timeout_seconds: float = 30
    deadline_seconds: float = 900
    max_megabytes: float = 250

    def __post_init__(self) -> None:
        for name in ("attempts", "timeout_seconds", "deadline_seconds", "max_megabytes"):
            if not 0 < getattr(self, name) < math.inf:
                raise ValueError(f"{name} must be a number above 0")
        if self.mirror is not None:
            _check_mirror(self.mirror)


def _check_mirror(mirror: str) -> None:
    parts = urlsplit(mirror)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.query or parts.fragment:
        raise ValueError(
            "mirror must be the web address of a folder, like https://files.example.org/covid; "
            "for a folder on disk, use --data"
        )
    if parts.username or parts.password:
        raise ValueError("mirror cannot hold a user name or password, since each run records its settings")
