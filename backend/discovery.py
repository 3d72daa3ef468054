"""Finds a package's modules, so that adding a route or a command means adding one file."""

import importlib
import pkgutil
from types import ModuleType


def modules_of(package_name: str) -> list[ModuleType]:
    path = importlib.import_module(package_name).__path__
    names = sorted(module.name for module in pkgutil.walk_packages(path, f"{package_name}."))
    return [importlib.import_module(name) for name in names]
