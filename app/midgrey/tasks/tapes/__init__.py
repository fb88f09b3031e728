"""Sessions that another machine plays, and their recorded votes."""
