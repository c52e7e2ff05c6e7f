"""Refreshing on a schedule, as a Prefect deployment."""
