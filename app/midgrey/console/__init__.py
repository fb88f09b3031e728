"""The operator's window. It shows what the tasks return and decides nothing itself."""
