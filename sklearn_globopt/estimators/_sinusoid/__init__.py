"""Least-squares fits of damped sinusoids, with no starting guess."""
