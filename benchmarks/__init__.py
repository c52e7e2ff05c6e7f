"""Measurements of speed, memory and agreement with the papers."""
