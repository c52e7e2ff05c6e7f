"""Selections that live in the URL, text, tables and downloads."""
