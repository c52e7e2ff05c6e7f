"""Reads a table as people really save it, and refuses what is wrong or ambiguous.

``table.read_table`` turns a file into columns of text that remember their lines. ``numbers``, ``dates``,
``regions`` and ``words`` give a column its type, and ``checks`` compares rows. ``layout.sniff`` finds the
encoding, delimiter and header from a file's first bytes, for files too large to hold in memory.

Nothing is imported here, so that the command line can import ``options`` without pandas.
"""
