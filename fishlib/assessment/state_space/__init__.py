"""A Bayesian production model with noise in the stock as well as in its indices."""
