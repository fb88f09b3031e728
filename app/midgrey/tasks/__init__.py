"""What an operator asks for, as plain functions that the command line and the console share."""
