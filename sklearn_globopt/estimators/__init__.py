"""Estimators for scikit-learn, built on the solvers and the root finders."""
