"""What the SQL page runs, and its examples."""
