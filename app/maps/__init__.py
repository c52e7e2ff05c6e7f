"""The map on the first page."""
