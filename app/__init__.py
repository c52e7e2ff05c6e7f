"""The read-only way into a warehouse."""
