"""Sphinx's settings. Build with `sphinx-build -W --keep-going docs docs/_build`."""

from inspect import ismodule

from docutils import nodes
from numpydoc.docscrape_sphinx import SphinxDocString
from sphinx.addnodes import pending_xref

import sklearn_globopt

project = "sklearn_globopt"
copyright = "The sklearn_globopt developers"
release = sklearn_globopt.__version__

# No intersphinx, so that the manual builds without a network.
extensions = [
    "myst_parser",
    "numpydoc",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "sphinx_gallery.gen_gallery",
]
templates_path = ["_templates"]
exclude_patterns = ["_build", "_templates"]
myst_heading_anchors = 3
# They would turn the options of commands into dashes, and primes into quotes.
smartquotes = False

default_role = "py:obj"
toc_object_entries_show_parents = "hide"
autodoc_typehints = "none"
numpydoc_show_class_members = False

# For an attribute that is a property, numpydoc would replace the class's description by
# the first sentence of the property's, which may be scikit-learn's. It has no setting.
_str_param_list = SphinxDocString._str_param_list
SphinxDocString._str_param_list = lambda self, name, **_: _str_param_list(self, name)

sphinx_gallery_conf = {
    "examples_dirs": "../examples",
    "gallery_dirs": "generated/examples",
    "backreferences_dir": None,
    "ignore_pattern": "quick_start",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "notebook_extensions": set(),
    "write_computation_times": False,
    "min_reported_time": float("inf"),
    "show_signature": False,
}

html_theme = "pydata_sphinx_theme"
html_title = f"{project} {release}"
html_static_path = ["_static"]
html_css_files = ["manual.css"]
html_show_sourcelink = False
html_sidebars = {"index": [], "results": []}
html_theme_options = {"navbar_align": "left", "show_toc_level": 2}


def _public_names(module):
    for name in module.__all__:
        if ismodule(value := getattr(module, name)):
            yield from _public_names(value)
        # In the pages this name means SciPy's function, not our baseline.
        elif name != "differential_evolution":
            path = f"{module.__name__}.{name}"
            yield from ((name, path), (path.removeprefix(f"{project}."), path))


def _link_public_names(app, doctree):
    """Link a page's first mention of each name to the API, with no role in the text."""
    if app.env.docname.startswith("generated/"):
        return
    paths, linked = dict(_public_names(sklearn_globopt)), set()
    for literal in list(doctree.findall(nodes.literal)):
        path = paths.get(literal.astext().partition("(")[0])
        if path and path not in linked and isinstance(literal.parent, nodes.paragraph):
            linked.add(path)
            link = pending_xref(refdomain="py", reftype="obj", reftarget=path)
            literal.replace_self(link)
            link += literal


def _trim_code(app, doctree):
    """Drop the blank line that doctest needs before a closing fence."""
    for block in doctree.findall(nodes.literal_block):
        if block.get("language") == "pycon":
            block.rawsource = block.astext().rstrip()
            block[:] = [nodes.Text(block.rawsource)]


def _describe_grossone(app, what, name, obj, options, lines):
    """An instance has no docstring but its class's."""
    if obj is sklearn_globopt.grossone.GROSSONE:
        lines[:] = ["The infinite unit ①.", "", "See `Gross` for examples.", ""]


def setup(app):
    app.connect("doctree-read", _link_public_names)
    app.connect("doctree-read", _trim_code)
    app.connect("autodoc-process-docstring", _describe_grossone)
