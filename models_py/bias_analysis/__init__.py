"""Probabilistic bias analysis (Wu et al. 2020): infections from cumulative cases and tests."""
