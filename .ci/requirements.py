"""Print the dependencies in pyproject.toml and those of some extras, one a line."""

import argparse
import re
import tomllib
from pathlib import Path


def oldest(requirement: str) -> str:
    bound = re.fullmatch(r"([\w.-]+)>=([\d.]+)(,<[\d.]+)?", requirement)
    if bound is None:
        raise ValueError(f"{requirement!r} must have the form 'name>=version'.")
    return f"{bound[1]}=={bound[2]}"


parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("extras", nargs="*")
parser.add_argument("--oldest", action="store_true", help="pin to the lower bounds")
options = parser.parse_args()

with (Path(__file__).resolve().parents[1] / "pyproject.toml").open("rb") as file:
    project = tomllib.load(file)["project"]
requirements = project["dependencies"]
for extra in options.extras:
    requirements += project["optional-dependencies"][extra]
print(*map(oldest, requirements) if options.oldest else requirements, sep="\n")
