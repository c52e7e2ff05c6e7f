"""Messages that name a command, as Markdown in which that command works for the open warehouse."""

import re

from app.commands import demo
from app.data import refresh_command, warehouse_path
from app.widgets.text import plain_piece

_REFRESH = "undercount refresh"


def advice(message: str) -> str:
    """The message shows as it was typed, but for what stands in backticks, which is set as code."""
    pieces = re.split(r"`([^`]+)`", message)
    written = []
    for place, piece in enumerate(pieces):
        if place % 2 == 0:
            written.append(plain_piece(piece))
            continue
        is_elsewhere = "--warehouse" in piece or pieces[place + 1].startswith(" on another warehouse")
        if piece.startswith(_REFRESH) and not is_elsewhere:
            piece = refresh_command(*piece.removeprefix(_REFRESH).split())
        elif piece == "undercount demo":
            piece = demo(warehouse_path())
        written.append(_as_code(piece))
    return "".join(written)


def _as_code(text: str) -> str:
    """A path may hold backticks of its own, and a line break would end the code."""
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    padding = " " if len(fence) > 1 else ""
    return f"{fence}{padding}{' '.join(text.splitlines())}{padding}{fence}"
