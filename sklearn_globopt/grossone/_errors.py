"""The error of a question that the kept terms cannot answer."""


class TruncationError(ArithmeticError):
    """The answer depends on terms of a `Gross` number that were cut off.

    Start from numbers with a lower `Gross.remainder`, and so more terms.

    Examples
    --------
    >>> from sklearn_globopt.grossone import GROSSONE, TruncationError
    >>> x = (1 + 1 / GROSSONE).truncate(-1)
    >>> try:
    ...     x > 1
    ... except TruncationError as error:
    ...     print(error)
    The sign of O(①^-1) is unknown: it depends on terms that were cut off.
    """
