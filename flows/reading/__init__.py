"""Reads a table as people really save it, and refuses what is wrong or ambiguous.

``table.read_table`` turns a file into columns of text that remember their lines. ``numbers``, ``dates``,
``regions`` and ``words`` give a column its type, and ``checks`` compares rows. ``layout.sniff`` finds the
encoding, delimiter and header from a file's first bytes, for files too large to hold in memory.

Nothing is imported here, so that the command line can import ``options`` without pandas.

Text may be UTF-8, UTF-16, UTF-32 or, with a note, Windows-1252. The delimiter is a comma, semicolon, tab,
``|`` or the one in a ``sep=`` line. Dates may also be like ``20210105``, ``5.1.21``, ``05-Jan-2021`` or a
spreadsheet's day number, and numbers like ``1 234,5``, ``1'234.5`` or ``1.2345e3``. ``#N/A`` and ``null`` are
unknown. An ambiguous value is settled by another cell of its column, then by the user's flag, then by another
column, and for numbers by the delimiter. ``limits`` has the bounds on sizes and dates.
"""
