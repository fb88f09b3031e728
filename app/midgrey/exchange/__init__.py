"""Tables, .dat files and workbooks, read and written."""
