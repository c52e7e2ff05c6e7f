"""Write what a warehouse holds as files for other tools."""
