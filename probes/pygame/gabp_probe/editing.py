"""The requests of `edit = true`, which can do all that the game can."""
from __future__ import annotations

import ast
import ctypes
import enum
import sys
from typing import Any

from . import paths, values
from .gabp import Json
from .members import library_base, members_of


def assign(path: str, given: Any) -> Json:
    place = paths.find(path)
    _store(place.holder, place.name, _like(place.value, given))
    return values.result(paths.find(path).value)


def call(path: str, arguments: list[Any]) -> Json:
    function = paths.find(path).value
    if not callable(function):
        raise values.Refusal(f"{path} is no function, but of the type {values.type_name(function)}.")
    return values.result(function(*arguments))


def evaluate(code: str) -> Json:
    """Runs statements among the names that paths start with, and gives the value of the last."""
    roots = paths.Roots()
    names = {**dict(roots.entries()), **vars(roots.main)}
    for scope in reversed(roots.scopes):
        names.update(scope)
    names.setdefault("pygame", sys.modules["pygame"])
    before = dict(names)
    module = ast.parse(code, "<eval>")
    last = module.body.pop().value if module.body and isinstance(module.body[-1], ast.Expr) else None
    exec(compile(module, "<eval>", "exec"), names)
    value = None if last is None else eval(compile(ast.Expression(last), "<eval>", "eval"), names)
    for name, now in names.items():
        if name not in before or before[name] is not now:
            holders = [place.holder for place in roots.places(name) if place.holder is not None]
            _store((holders or [roots.main])[0], name, now)
    return values.result(value)


def _store(holder: Any, name: str, value: Any) -> None:
    if isinstance(holder, paths.Scope):
        holder.frame.f_locals[name] = value
        # Until 3.13, `f_locals` is a copy.
        if sys.version_info < (3, 13):
            ctypes.pythonapi.PyFrame_LocalsToFast(ctypes.py_object(holder.frame), ctypes.c_int(0))
    elif isinstance(holder, dict):
        holder[paths.key_in(holder, name)] = value
    elif name.lstrip("-").isdecimal():
        holder[int(name)] = value
    elif holder is None:
        raise values.Refusal(f"{name} is a module or a running function. Set one of its variables.")
    else:
        setattr(holder, name, value)


def _like(old: Any, given: Any) -> Any:
    """JSON has no tuples, vectors or enums, so a new value takes the type of the old."""
    kind = type(old)
    if isinstance(old, enum.Enum):
        return kind[given] if isinstance(given, str) and given in kind.__members__ else kind(given)
    if kind is float and type(given) is int:
        return float(given)
    if kind in (tuple, set, frozenset) and isinstance(given, list):
        return kind(given)
    base = library_base(kind, "pygame", ("Rect", "FRect", "Vector2", "Vector3", "Color"))
    if base is kind and isinstance(given, dict):
        return kind(*{**dict(members_of(old).entries), **given}.values())
    return kind(*given) if base is kind and isinstance(given, list) else given
