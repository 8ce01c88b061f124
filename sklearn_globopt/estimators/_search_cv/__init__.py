"""Hyperparameter search by `hybrid`."""
