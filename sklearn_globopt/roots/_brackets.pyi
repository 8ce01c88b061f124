# The module has only compiled names.
