"""Pages for people: the HTML report, plots, the booklet and the monitor report."""
