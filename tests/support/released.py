"""The public functions, classes and constants of release 1.0.0, a module to a line."""

from importlib import import_module
from pathlib import Path


def missing_names(package):
    lines = Path(__file__).with_name("released_names.txt").read_text().splitlines()
    modules = [line.split() for line in lines if line.startswith(package)]
    assert modules
    return [
        f"{module}.{name}"
        for module, *names in modules
        for name in names
        if not hasattr(import_module(module), name)
    ]
