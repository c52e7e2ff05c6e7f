"""Fetch the sources from their publishers into a cache."""
