"""The diagonal bundle method, for functions with kinks."""
