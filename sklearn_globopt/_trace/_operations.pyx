"""The steps that a tape can hold, numbered alike for Python and compiled code."""
