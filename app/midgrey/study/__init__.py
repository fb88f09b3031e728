"""Settings, viewers, trial order, timelines, and reading votes off the logs."""
