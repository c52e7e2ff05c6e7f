"""JSON files, in any encoding that a table may have, compressed or not."""

import json
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any

from flows.errors import UserError
from flows.reading import content


def read_json(path: Path) -> Any:
    if not path.is_file():
        problem = "is not a file" if path.exists() else "does not exist"
        raise UserError(f"{path} {problem}; give the path of a JSON file.")
    data = content.all_bytes(path)
    if not data.strip():
        raise UserError(f"{path} is empty; download or save it again.")
    remedy = "this is not valid JSON, or is cut off; mend it or download it again"
    try:
        text = data.decode(content.detect_encoding(data)).lstrip("\ufeff").removesuffix("\x1a")
        return json.loads(text, object_pairs_hook=partial(_without_repeats, path))
    except json.JSONDecodeError as error:
        raise UserError(f"{path}, line {error.lineno}, column {error.colno}: {remedy}.") from None
    except (ValueError, RecursionError):
        raise UserError(f"{path}: {remedy}.") from None


def _without_repeats(path: Path, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Python would keep the last of two equal keys, and say nothing."""
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise UserError(f"{path} has the key {key!r} twice in one object; keep one.")
    return dict(pairs)
