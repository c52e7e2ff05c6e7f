"""The ``undercount`` command: its arguments, one module for each sub-command, and what they print."""


def main() -> int:
    """The installed command. Imported late, so that a worker that needs one module here loads no other."""
    from flows.machine import memory

    return memory.explained(_run)


def _run() -> int:
    from flows.cli import arguments

    return arguments.main()
