"""This machine's processes, memory and cache folder."""
