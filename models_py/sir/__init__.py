"""Infections from deaths, cases, tests and random surveys (Irons and Raftery 2021)."""
