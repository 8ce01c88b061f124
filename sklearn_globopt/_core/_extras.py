"""Imports of optional packages, with an error that names the extra to install."""

from importlib import import_module
from typing import Any


def import_extra(module: str, extra: str, user: str) -> Any:
    package = module.partition(".")[0]
    try:
        import_module(package)
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{user} needs {package}: pip install 'sklearn_globopt[{extra}]'."
        ) from error


def import_pyplot(user: str) -> Any:
    return import_extra("matplotlib.pyplot", "plot", user)
