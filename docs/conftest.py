# Only the pages hold doctests.
collect_ignore = ["_build", "conf.py", "conftest.py", "generated"]
