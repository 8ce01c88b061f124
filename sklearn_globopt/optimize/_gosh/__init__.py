"""GOSH and CORE: a search with all Hölder constants at once, along a curve."""
