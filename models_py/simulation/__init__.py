"""A simulated epidemic whose truth is known, and what would be observed of it."""
