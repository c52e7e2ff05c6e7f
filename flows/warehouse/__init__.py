"""Everything that writes to a warehouse."""
