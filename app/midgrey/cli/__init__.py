"""The command line: thin modules that parse arguments, call a task and print."""
