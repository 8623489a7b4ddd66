"""Follows a path, such as `player.items.0`, from the game's variables. A path is only ever looked up."""
from __future__ import annotations

import collections
import functools
import itertools
import json
import re
import sys
import types
from typing import Any, NamedTuple

from . import values
from .gabp import Json
from .members import fields_of, is_dunder, is_open, library_base, members_of, name_of
from .ownership import game_frames, is_own

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_NAME = re.compile(rf"""(?:^|\.)({_QUOTED}|[^.\["]+)|\[({_QUOTED}|'[^']*'|[^\]]+)\]""")
_MOST_NAMES = 2000
_MOST_SEARCHED = 200_000
_NOTHING = object()


class Scope(dict):
    """The locals of a running function."""

    frame: types.FrameType

    @property
    def name(self) -> str:
        # A game may run in an `__init__`, and a path has no such names.
        return self.frame.f_code.co_name.strip("_")


class Place(NamedTuple):
    holder: Any
    name: str
    value: Any


class Missing(Exception):
    def __init__(self, found: tuple[str, ...], name: str, holder: Any) -> None:
        self.found = found
        self._name = name
        self._holder = holder

    def describe(self) -> Json:
        members = members_of(self._holder)
        entries = () if members is None else itertools.islice(members.entries, _MOST_NAMES)
        names = [values.clean(name, 200) for name, it in entries if not _is_foreign_module(it)]
        return {"under": functools.reduce(join, self.found, ""), "name": self._name, "names": names}


class Roots:
    """Where paths start: the locals of the stack from the inside out, the globals, and the game's modules."""

    def __init__(self) -> None:
        stack = game_frames(sys._getframe())
        self.scopes = [_scope(frame) for frame in stack if frame.f_code.co_flags & 1]
        self.main = sys.modules["__main__"]
        running = (sys.modules.get(frame.f_globals.get("__name__")) for frame in stack)
        self.running = [module for module in dict.fromkeys(running) if module not in (None, self.main)]

    def places(self, name: str) -> list[Place]:
        """Each thing of that name. A function's name stands for its locals, which an inner one's may hide."""
        found = [Place(scope, name, scope[name]) for scope in self.scopes if name in scope]
        found += [Place(it, name, vars(it)[name]) for it in (self.main, *self.running) if name in vars(it)]
        module = sys.modules.get(name)
        if isinstance(module, types.ModuleType) and is_own(vars(module)):
            found.append(Place(None, name, module))
        found += [Place(None, name, scope) for scope in self.scopes if scope.name == name]
        return [] if is_dunder(name) else [place for place in found if not _is_foreign_module(place.value)]

    def entries(self) -> list[tuple[str, Any]]:
        """What a tree starts with, by path."""
        entries: dict[str, Any] = {}
        for scope in self.scopes:
            for name, value in scope.items():
                is_hidden = entries.get(name, value) is not value
                entries.setdefault(join(scope.name, name) if is_hidden else name, value)
        for module in (self.main, *self.running):
            for name, value in list(vars(module).items()):
                entries.setdefault(name, value)
        for name, module in list(sys.modules.items()):
            if "." not in name and type(module) is types.ModuleType and is_own(vars(module)):
                if name not in entries or issubclass(type(entries[name]), values.CODE_TYPES):
                    entries[name] = module
        return [(name, it) for name, it in entries.items() if not is_dunder(name) and not _is_foreign_module(it)]


def find(path: str, roots: Roots | None = None) -> Place:
    roots = roots or Roots()
    names = split(path)
    furthest = None
    for place in roots.places(names[0]):
        for count, name in enumerate(names[1:], 1):
            value = _member(place.value, name)
            if value is _NOTHING or _is_foreign_module(value):
                if furthest is None or count > len(furthest.found):
                    furthest = Missing(names[:count], name, place.value)
                break
            place = Place(place.value, name, value)
        else:
            return place
    raise furthest or _MissingRoot(names[0], roots)


def read_all(paths: list[str]) -> list[Any]:
    roots = Roots() if paths else None

    def read(path: str) -> Any:
        try:
            return values.result(find(path, roots).value)["value"]
        except Exception:
            return None

    return [read(path) for path in paths]


@functools.lru_cache(maxsize=256)
def split(path: str) -> tuple[str, ...]:
    names, at = [], 0
    while at < len(path) or not names:
        match = _NAME.match(path, at)
        if match is None:
            raise values.Refusal('A path is names joined by dots, as player.items.0, or as scores."level 1.5".')
        name, at = match[1] or match[2], match.end()
        names.append(json.loads(name) if name[0] == '"' else name.strip("'") if match[2] else name)
    return tuple(names)


def join(path: str, name: str) -> str:
    written = name if re.fullmatch(r'[^.\["\ud800-\udfff]+', name) else json.dumps(name)
    return f"{path}.{written}" if path else written


def key_in(table: dict[Any, Any], name: str) -> Any:
    """The key that a name stands for, or the name."""
    if dict.__contains__(table, name):
        return name
    if re.fullmatch(r"-?[0-9]{1,18}", name) and dict.__contains__(table, int(name)):
        return int(name)
    keys = itertools.islice(dict.keys(table), _MOST_SEARCHED)
    tight = name.replace(", ", ",")
    return next((key for key in keys if type(key) is not str and name_of(key).replace(", ", ",") == tight), name)


class _MissingRoot(Missing):
    def __init__(self, name: str, roots: Roots) -> None:
        super().__init__((), name, None)
        self._roots = roots

    def describe(self) -> Json:
        return {**super().describe(), "names": [name for name, _ in self._roots.entries()[:_MOST_NAMES]]}


def _member(holder: Any, name: str) -> Any:
    if is_dunder(name):
        return _NOTHING
    kind, members = type(holder), members_of(holder)
    is_number = re.fullmatch(r"-?[0-9]{1,18}", name) is not None
    if members is None:
        return _attribute(holder, name) if is_open(kind) and not isinstance(holder, (dict, type)) else _NOTHING
    if is_number and (members.is_list or library_base(kind, "pygame", ("Rect", "FRect", "Vector2", "Vector3"))):
        index = int(name) + (members.count if name[0] == "-" else 0)
        if not 0 <= index < members.count:
            return _NOTHING
        if kind in (list, tuple, range, collections.deque):
            return holder[index]
        return next(itertools.islice(members.entries, index, None), (name, _NOTHING))[1]
    if issubclass(kind, dict) and "#" not in name:
        found = dict.get(holder, key_in(holder, name), _NOTHING)
    else:
        entries = () if members.is_list else itertools.islice(members.entries, _MOST_SEARCHED)
        found = next((value for key, value in entries if key == name), _NOTHING)
    if issubclass(kind, type) and issubclass(type(found), (staticmethod, classmethod)):
        return found.__get__(None, holder)
    return _attribute(holder, name) if found is _NOTHING and is_open(kind) else found


def _attribute(holder: Any, name: str) -> Any:
    """What the class adds: its values, its methods, and properties, which run only where a path names them."""
    if name in fields_of(holder):
        return fields_of(holder)[name]
    for kind in type(holder).__mro__:
        if name in vars(kind) and is_open(kind):
            found = vars(kind)[name]
            if type(found) is functools.cached_property:
                # Its `__get__` would keep the value, and so change what the game reads later.
                return found.func(holder)
            if issubclass(type(found), (*values.CODE_TYPES, types.GetSetDescriptorType, types.MethodDescriptorType)):
                try:
                    return found.__get__(holder, type(holder))
                except AttributeError:
                    return _NOTHING
            return found
    return _NOTHING


def _scope(frame: types.FrameType) -> Scope:
    scope = Scope((name, value) for name, value in frame.f_locals.items() if name.isidentifier())
    scope.frame = frame
    return scope


def _is_foreign_module(value: Any) -> bool:
    return issubclass(type(value), types.ModuleType) and not is_own(vars(value))
