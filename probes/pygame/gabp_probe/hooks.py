"""Ways to get between the game and what it calls."""
from __future__ import annotations

import gc
import importlib.util
import sys
from types import MethodType, ModuleType
from typing import Any, Callable


def replace(module: Any, name: str, hook: Callable[..., Any]) -> None:
    """`hook` gets the real function before the arguments. Does nothing where this version lacks the function."""
    real = getattr(module, name, None)
    if real is not None:
        # Like a built-in function, and unlike a plain one, a bound method gets no `self` if a class keeps it.
        setattr(module, name, MethodType(hook, real))


def before(module: Any, name: str, work: Callable[[], object]) -> None:
    def hook(real: Callable[..., Any], *args: Any, **named: Any) -> Any:
        work()
        return real(*args, **named)

    replace(module, name, hook)


def set_on_type(kind: type, name: str, value: Any) -> None:
    """Also changes a type that is written in C. A subclass in its place would break `isinstance` and pickles."""
    try:
        setattr(kind, name, value)
    except TypeError:
        gc.get_referents(kind.__dict__)[0][name] = value
        (getattr(sys, "_clear_internal_caches", None) or sys._clear_type_cache)()


def replace_method(kind: type, name: str, hook: Callable[..., Any]) -> None:
    """`hook` gets the real method, then the object and the arguments."""
    real = getattr(kind, name, None)
    if real is not None:
        set_on_type(kind, name, lambda *args, **named: hook(real, *args, **named))


def after_import(name: str, work: Callable[[ModuleType], object]) -> None:
    if name in sys.modules:
        work(sys.modules[name])
    else:
        sys.meta_path.insert(0, _Finder(name, work))


class _Finder:
    def __init__(self, name: str, work: Callable[[ModuleType], object]) -> None:
        self._name = name
        self._work = work
        self._is_idle = False

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> Any:
        if name != self._name or self._is_idle:
            return None
        self._is_idle = True
        try:
            spec = importlib.util.find_spec(name)
        finally:
            self._is_idle = False
        if spec is not None and spec.loader is not None:
            spec.loader = _Loader(spec.loader, self._finish)
        return spec

    def _finish(self, module: ModuleType) -> None:
        self._is_idle = True
        self._work(module)


class _Loader:
    def __init__(self, real: Any, work: Callable[[ModuleType], object]) -> None:
        self._real = real
        self._work = work

    def __getattr__(self, name: str) -> Any:
        return getattr(self._real, name)

    def exec_module(self, module: Any) -> None:
        # pkg_resources finds pygame's default font by the type of the loader.
        module.__loader__ = module.__spec__.loader = self._real
        self._real.exec_module(module)
        self._work(module)
