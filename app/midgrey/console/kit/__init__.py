"""What pages are built from: widgets, forms, jobs and the open study."""
