"""A refresh that was asked for from Python or by a Prefect deployment, and not on the command line."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from flows.refresh import explanation, refresh
from flows.settings import load_settings, split_list


def carry_out(config: Path | None, given: Mapping[str, Any], flow_run_id: str | None) -> dict[str, str]:
    """Return the published ``warehouse`` and any ``failure`` of fits, or the ``error`` to raise."""
    try:
        settings = load_settings(config, _as_flags(given), origin="the arguments")
        outcome = refresh(settings, flow_run_id)
    except Exception as error:
        if (text := explanation(error)) is None:
            raise
        return {"error": text}
    except KeyboardInterrupt:
        return {"error": "The refresh was stopped. Its finished fits are kept for the next."}
    for line in outcome.lines:
        print(line)
    return {"warehouse": str(settings.warehouse.resolve()), "failure": outcome.failure or ""}


def _as_flags(given: Mapping[str, Any]) -> dict[str, Any]:
    """Do what the shell and the parser do for flags: expand ``~``, and split ``IN,OH``."""
    flags = dict(given)
    for name, value in given.items():
        if name in ("warehouse", "data") and isinstance(value, str):
            flags[name] = Path(value).expanduser()
        elif name == "sources" and isinstance(value, dict):
            flags[name] = {source: Path(str(path)).expanduser() for source, path in value.items()}
        elif name in ("methods", "regions") and isinstance(value, str):
            flags[name] = split_list(value)
    return flags
