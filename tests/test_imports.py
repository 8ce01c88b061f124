import subprocess
import sys

EXTRAS = {"dask", "distributed", "matplotlib", "numba", "pandas", "tqdm"}

# scikit-learn loads pandas if it can, and that would hide an import of our own. So
# this lists the imports that our modules ask for, as well as what ends up loaded.
EVERY_PUBLIC_NAME = """
import builtins, sys, types

def record(name, globals=None, locals=None, fromlist=(), level=0):
    if not level and (globals or {}).get("__name__", "").startswith("sklearn_globopt"):
        print(name)
    return plain_import(name, globals, locals, fromlist, level)

def load(module):
    for name in module.__all__:
        if isinstance(value := getattr(module, name), types.ModuleType):
            load(value)

plain_import, builtins.__import__ = builtins.__import__, record
import sklearn_globopt
load(sklearn_globopt)
print("/", *sys.modules)
"""


def run(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True)


def packages(names):
    return {name.partition(".")[0] for name in names.split()}


def test_import_loads_no_dependency_and_no_extra():
    loaded = packages(run("import sys, sklearn_globopt; print(*sys.modules)"))
    assert not loaded & {"joblib", "numpy", "scipy", "sklearn", *EXTRAS}


def test_public_names_load_no_extra_beyond_scikit_learns():
    asked, loaded = map(packages, run(EVERY_PUBLIC_NAME).split("/"))
    theirs = packages(run("import sys, sklearn.model_selection; print(*sys.modules)"))
    assert "sklearn" in asked
    assert not asked & EXTRAS
    assert loaded & EXTRAS <= theirs
