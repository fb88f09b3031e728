"""Planning the trials."""
