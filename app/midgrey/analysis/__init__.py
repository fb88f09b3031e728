"""Tables in, tables out: screening, scores, analysis of variance and model evaluation."""
