"""Open a warehouse read-only and answer questions, for the command, the module and the explorer."""
