"""The tab for sessions that another machine plays."""
