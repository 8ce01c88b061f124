"""Bisection on the level of the objective, after Abaffy and Galántai."""
