"""Least squares of any model, with a box in place of a starting guess."""
