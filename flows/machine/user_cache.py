"""What is kept between runs only to save time. Any of it may be deleted."""

import contextlib
import os
import threading
from pathlib import Path

import platformdirs


def cache_folder() -> Path:
    return platformdirs.user_cache_path("undercount")


def store(content: bytes, kept: Path) -> None:
    """Write a file of a cache, whole or not at all. A cache that cannot be written is done without."""
    partial = kept.with_name(f"{kept.name}.{os.getpid()}.{threading.get_ident()}.partial")
    with contextlib.suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            partial.replace(kept)
        finally:
            partial.unlink(missing_ok=True)
