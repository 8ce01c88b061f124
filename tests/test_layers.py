"""Imports run one way."""

import ast
import re
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import sklearn_globopt

PACKAGE = Path(sklearn_globopt.__file__).parent
# An installed package has no .pyx files, so prefer the checkout.
SOURCE = Path(__file__).parents[1] / PACKAGE.name
ROOT = SOURCE if SOURCE.is_dir() else PACKAGE
FRONT_DOORS = {"_minimize", "_optimizer", "_ask_tell"}
MAY_IMPORT = {
    "_core": set(),
    "_trace": {"_core"},
    "datasets": {"_core"},
    "grossone": {"_core"},
    "integrate": {"_core", "_trace", "grossone"},
    "optimize": {"_core", "_trace", "grossone"},
    "roots": {"_core", "optimize"},
    "front doors": {"_core", "optimize"},
    "estimators": {"_core", "optimize", "roots", "front doors"},
    "benchmark": {"_core", "optimize", "datasets", "front doors"},
}


def imported_modules(path):
    """Full names, without the package's own, of what the file imports or cimports."""
    text, names = path.read_text(encoding="utf-8"), []
    if path.suffix == ".py":
        package = ".".join(path.relative_to(ROOT.parent).parent.parts)
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.ImportFrom):
                base = resolve_name("." * node.level + (node.module or ""), package)
                names += [f"{base}.{alias.name}" for alias in node.names]
            elif isinstance(node, ast.Import):
                names += [alias.name for alias in node.names]
    else:
        names = re.findall(r"^\s*(?:from|c?import) ([\w.]+)", text, re.MULTILINE)
    return [name.split(".")[1:] for name in names if name.startswith(f"{ROOT.name}.")]


def imports_below(folder):
    return [
        (path.relative_to(ROOT).with_suffix("").parts, target)
        for suffix in ("py", "pyx", "pxd")
        for path in folder.rglob(f"*.{suffix}")
        if path != ROOT / "__init__.py"
        for target in imported_modules(path)
    ]


def layer(parts):
    return "front doors" if parts[0] in FRONT_DOORS else parts[0]


def test_each_package_imports_only_those_below_it():
    imports = imports_below(ROOT)
    assert {layer(source) for source, _ in imports} == MAY_IMPORT.keys()
    upward = [
        (source, target)
        for source, target in imports
        if layer(target) not in MAY_IMPORT[layer(source)] | {layer(source)}
    ]
    assert upward == []
    TopologicalSorter(MAY_IMPORT).prepare()


@pytest.mark.parametrize("package", ["optimize", "estimators", "_core"])
def test_the_parts_of_a_package_form_no_cycle(package):
    parts = TopologicalSorter()
    for source, target in imports_below(ROOT / package):
        if target[0] == package and target[1] != source[1]:
            parts.add(source[1], target[1])
    assert list(parts.static_order())
