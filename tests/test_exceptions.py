"""`batch` sends failures from one process to another."""

import importlib
import inspect
import pickle
import pkgutil

import knnprune
import knnprune_cli
from knnprune_cli.tables.choice import SeveralTablesError


def exception_classes():
    for package in (knnprune, knnprune_cli):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            source = found.module_finder.find_spec(found.name).loader.get_source(found.name) or ""
            if "\nclass " in source and any(f"{end})" in source for end in ("Error", "Exception", "Warning")):
                for kind in vars(importlib.import_module(found.name)).values():
                    if inspect.isclass(kind) and issubclass(kind, BaseException):
                        yield from [kind] if kind.__module__ == found.name else []


def test_every_exception_comes_back_from_a_pickle():
    kinds = list(exception_classes())
    assert SeveralTablesError in kinds
    for kind in kinds:
        has_own_arguments = inspect.isfunction(kind.__init__)
        error = kind(*list(inspect.signature(kind).parameters) if has_own_arguments else ["message"])
        copy = pickle.loads(pickle.dumps(error))
        assert (type(copy), str(copy), vars(copy)) == (kind, str(error), vars(error))
