"""The command line, the sources and the Prefect flow: the only code that writes a warehouse."""
