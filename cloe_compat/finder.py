"""The import hook that serves old paths and names."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from importlib.util import spec_from_loader
from types import ModuleType
from typing import Any


class Renamed:
    """Today's name, and today's name for each argument that has changed too."""

    def __init__(self, name: str, /, **arguments: str) -> None:
        self.name, self.arguments = name, arguments


def install(moved: Mapping[str, str], renamed: Mapping[str, Mapping[str, Renamed]]) -> None:
    sys.meta_path.insert(0, _Finder(moved, renamed))


class _Finder:
    def __init__(
        self, moved: Mapping[str, str], renamed: Mapping[str, Mapping[str, Renamed]]
    ) -> None:
        self._moved, self._renamed = moved, renamed

    def find_spec(
        self, name: str, path: Sequence[str] | None, _target: ModuleType | None = None, /
    ) -> ModuleSpec | None:
        if name in self._renamed:
            return _loaded_with(partial(_add_names, self._renamed[name]), name, path)
        if (home := self._moved.get(name)) is None:
            return None
        if home.startswith(f"{name}."):
            return _loaded_with(partial(_forward_to, home), name, path)
        return spec_from_loader(name, _Alias(home))  # type: ignore[arg-type]


class _Alias:
    """Both paths give one module, so a patch made through the old one takes effect."""

    def __init__(self, home: str) -> None:
        self._home = home

    def create_module(self, _spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(self._home)


def _loaded_with(
    finish: Callable[[ModuleType], None], name: str, path: Sequence[str] | None
) -> ModuleSpec | None:
    class Loader(SourceFileLoader):
        def exec_module(self, module: ModuleType) -> None:
            super().exec_module(module)
            finish(module)

    if (spec := PathFinder.find_spec(name, path)) and spec.origin:
        spec.loader = Loader(name, spec.origin)
    return spec


def _forward_to(home: str, package: ModuleType) -> None:
    """For a module whose path is now a package's."""

    def look_up(name: str) -> Any:
        # An import asks the package first, and must not load `home` for that.
        if name.startswith("__") or PathFinder.find_spec(name, package.__path__):
            raise AttributeError(name)
        return getattr(import_module(home), name)

    vars(package)["__getattr__"] = look_up


def _add_names(names: Mapping[str, Renamed], module: ModuleType) -> None:
    for old, new in names.items():
        owner, _, member = old.partition(".")
        if member:
            setattr(getattr(module, owner), member, _attribute(new.name))
        else:
            setattr(module, old, _with_old_arguments(getattr(module, new.name), new.arguments))


def _attribute(name: str) -> property:
    return property(lambda self: getattr(self, name), lambda self, to: setattr(self, name, to))


def _with_old_arguments(thing: Any, arguments: Mapping[str, str]) -> Any:
    if not arguments:
        return thing
    if inspect.isclass(thing):
        members: dict[str, Any] = {old: _attribute(new) for old, new in arguments.items()}
        members["__init__"] = _with_old_arguments(thing.__init__, arguments)
        return type(thing.__name__, (thing,), members)

    @wraps(thing)
    def call(*given: Any, **named: Any) -> Any:
        return thing(*given, **{arguments.get(name, name): named[name] for name in named})

    old_names = {new: old for old, new in arguments.items()}
    signature = inspect.signature(thing)
    parameters = [p.replace(name=old_names.get(n, n)) for n, p in signature.parameters.items()]
    vars(call)["__signature__"] = signature.replace(parameters=parameters)
    return call
