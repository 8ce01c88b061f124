"""Make the tables and pictures of docs/results.md from asv's results.

In ``asv_benchmarks``, after ``asv run --set-commit-hash $(git rev-parse HEAD) ...``::

    python -m report
"""
