"""The default solver: a portfolio of sampling, descents, line searches and CMA-ES."""
