"""The error that the command line prints as a message, with no trace."""


class UserError(Exception):
    """Something the user can mend. The text says what is wrong, where, and what to do."""
