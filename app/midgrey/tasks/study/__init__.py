"""Making a study, and seeing how far it has come."""
