"""Every public name has a docstring whose example runs, and a place in the manual."""

import doctest
import inspect
import re
import sys
import tomllib
from importlib import import_module
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def find_public(module_name):
    module = import_module(module_name)
    for name in module.__all__:
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from find_public(value.__name__)
        else:
            yield f"{module_name}.{name}", value


PUBLIC = dict(find_public("sklearn_globopt"))
# A constant shows the docstring of its class.
DOCUMENTED = {
    name: value if inspect.isclass(value) or inspect.isroutine(value) else type(value)
    for name, value in PUBLIC.items()
}


def is_compiled(value):
    return sys.modules[value.__module__].__file__.endswith(tuple(EXTENSION_SUFFIXES))


def has_section(value, title):
    return f"\n{title}\n{'-' * len(title)}\n" in inspect.cleandoc(value.__doc__ or "")


@pytest.mark.parametrize("name", DOCUMENTED)
def test_the_docstring_has_an_example(name):
    value = DOCUMENTED[name]
    assert has_section(value, "Examples")
    examples = doctest.DocTestParser().get_examples(value.__doc__)
    assert any(not example.options.get(doctest.SKIP) for example in examples)


@pytest.mark.parametrize(
    "name", [name for name, value in PUBLIC.items() if inspect.isfunction(value)]
)
def test_the_docstring_of_a_function_describes_each_parameter(name):
    function = PUBLIC[name]
    assert has_section(function, "Returns")
    entries = re.findall(r"^([\w*, ]+?)(?: : .*)?$", inspect.getdoc(function), re.M)
    described = {word.lstrip("*") for entry in entries for word in entry.split(", ")}
    assert set(inspect.signature(function).parameters) <= described


@pytest.mark.parametrize(
    "name", [name for name, value in DOCUMENTED.items() if not is_compiled(value)]
)
def test_pytest_collects_the_example(name):
    value = DOCUMENTED[name]
    found = doctest.DocTestFinder().find(sys.modules[value.__module__])
    assert value.__doc__ in [test.docstring for test in found]


@pytest.mark.parametrize(
    "value",
    dict.fromkeys(filter(is_compiled, DOCUMENTED.values())),
    ids=lambda value: value.__name__,
)
def test_the_examples_of_a_compiled_name_run(value):
    # --doctest-modules reads .py files only.
    runner = doctest.DocTestRunner()
    for test in doctest.DocTestFinder().find(value, module=False, globs={}):
        runner.run(test)
    assert runner.tries > 0
    assert runner.failures == 0


def test_pytest_is_set_to_run_docstrings_and_pages():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    settings = project["tool"]["pytest"]["ini_options"]
    assert {"sklearn_globopt", "docs", "README.md"} <= set(settings["testpaths"])
    assert "--doctest-modules" in settings["addopts"]
    assert "--doctest-glob=*.md" in settings["addopts"]


def test_the_api_page_lists_each_public_name_once():
    listed = []
    for section in (
        (ROOT / "docs/api.md").read_text("utf-8").split("currentmodule:: ")[1:]
    ):
        module = section.split()[0]
        listed += [f"{module}.{n}" for n in re.findall(r"^   (\w+)$", section, re.M)]
    assert sorted(listed) == sorted(PUBLIC)


def test_the_links_of_the_readme_exist():
    # Sphinx checks those of the manual.
    text = (ROOT / "README.md").read_text("utf-8")
    paths = re.findall(r"\]\((?!\w+:)([^)#]+)", text)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
