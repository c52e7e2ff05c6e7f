"""The sections of the Trust page, each with a ``show``."""
