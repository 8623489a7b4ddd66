"""What is in an object, found without running any of the game's code."""
from __future__ import annotations

import array
import collections
import enum
import itertools
import sys
import types
from typing import Any, Iterable, Iterator, NamedTuple, Tuple

from .ownership import is_own, is_sealed

Member = Tuple[str, Any]

_SEQUENCES = (list, tuple, collections.deque, array.array, bytearray, range)
_PARTS = {
    "Rect": ("x", "y", "width", "height"),
    "FRect": ("x", "y", "width", "height"),
    "Vector2": ("x", "y"),
    "Vector3": ("x", "y", "z"),
    "Color": ("r", "g", "b", "a"),
}
_OPEN_TYPES = (("types", "SimpleNamespace"), ("argparse", "Namespace"))
_MOST_SORTED = 5000


class Members(NamedTuple):
    #: Whether they are numbered from 0.
    is_list: bool
    count: int
    entries: Iterable[Member]


def members_of(value: Any) -> Members | None:
    """None for what has no members, or may not be looked into."""
    kind = type(value)
    if value is None or issubclass(kind, (str, int, float, bytes, enum.Enum)):
        return None
    if issubclass(kind, dict):
        return None if _is_forbidden(value) else _of_dict(value)
    if issubclass(kind, tuple) and isinstance(getattr(kind, "_fields", None), tuple):
        return _named(zip(kind._fields, tuple.__iter__(value)))
    for base in _SEQUENCES:
        if issubclass(kind, base):
            return _numbered(base.__len__(value), base.__iter__(value))
    for base in (set, frozenset):
        if issubclass(kind, base):
            first = itertools.islice(base.__iter__(value), _MOST_SORTED)
            return _numbered(base.__len__(value), sorted(first, key=_order))
    if issubclass(kind, types.ModuleType):
        return _named(vars(value).items()) if is_own(vars(value)) else None
    if issubclass(kind, type):
        return _named(vars(value).items()) if _is_games(value) else None
    known = _of_library(value)
    if known is not None or not is_open(kind):
        return known
    fields = fields_of(value)
    return _named(fields.items()) if fields or _is_games(kind) else None


def is_open(kind: type) -> bool:
    """Whether a path may name the attributes of such an object."""
    return not is_sealed(kind) or (kind.__module__, kind.__name__) in _OPEN_TYPES


def fields_of(value: Any) -> dict[str, Any]:
    fields = {}
    for kind in type(value).__mro__:
        own = vars(kind)
        if type(own.get("__dict__")) in (types.GetSetDescriptorType, types.MemberDescriptorType):
            fields.update(own["__dict__"].__get__(value))
        if "__slots__" in own:
            for name, slot in own.items():
                if type(slot) is types.MemberDescriptorType:
                    try:
                        fields[name] = slot.__get__(value)
                    except AttributeError:
                        pass
    if _is_forbidden(fields):
        return {}
    # Through its groups, a sprite holds every other.
    fields.pop("_Sprite__g", None)
    # pygame-ce keeps these two behind properties.
    for name in ("rect", "image"):
        hidden = fields.pop(f"_Sprite__{name}", None)
        if hidden is not None:
            fields[name] = hidden
    return fields


def library_base(kind: type, package: str, names: Iterable[str]) -> Any:
    """The class of that package, with one of these names, from which `kind` derives."""
    for base in kind.__mro__:
        # Older versions of pygame give some types no module.
        if base.__name__ in names and base.__module__.partition(".")[0] in (package, "builtins") and base is not bool:
            return base
    return None


def is_dunder(name: str) -> bool:
    return name.startswith("__") and name.endswith("__")


def name_of(key: Any) -> str:
    kind = type(key)
    if issubclass(kind, enum.Enum):
        return str(key._name_)
    if issubclass(kind, str):
        return str.__str__(key)
    if key is None or kind in (int, float, bool, bytes):
        return repr(key)
    if issubclass(kind, tuple) and tuple.__len__(key) <= 8:
        return f"({', '.join(map(name_of, tuple.__iter__(key)))})"
    return f"<{key.__name__ if issubclass(kind, type) else kind.__name__}>"


def _is_games(kind: type) -> bool:
    module = sys.modules.get(kind.__module__)
    return module is not None and is_own(vars(module))


def _of_dict(table: dict[Any, Any]) -> Members:
    def entries() -> Iterator[Member]:
        counts: dict[str, int] = {}
        base = collections.OrderedDict if issubclass(type(table), collections.OrderedDict) else dict
        for key, value in base.items(table):
            name = name_of(key)
            counts[name] = counts.get(name, 0) + 1
            if not is_dunder(name):
                yield (name if counts[name] == 1 else f"{name}#{counts[name]}"), value

    return Members(False, dict.__len__(table), entries())


def _of_library(value: Any) -> Members | None:
    kind = type(value)
    base = library_base(kind, "pygame", (*_PARTS, "AbstractGroup", "Event"))
    if base is None:
        is_array = library_base(kind, "numpy", ("ndarray",)) is not None and value.ndim > 0
        return _numbered(len(value), iter(value)) if is_array else None
    if base.__name__ == "AbstractGroup":
        fields = fields_of(value)
        sprites = fields.get("_spritelist", fields.get("spritedict", ()))
        if "_GroupSingle__sprite" in fields:
            sprites = [sprite for sprite in [fields["_GroupSingle__sprite"]] if sprite is not None]
        return _numbered(len(sprites), sprites)
    if base.__name__ == "Event":
        return _named([("type", value.type), *value.dict.items()])
    parts = zip(_PARTS[base.__name__], (base.__getitem__(value, index) for index in itertools.count()))
    return _named([*parts, *fields_of(value).items()])


def _is_forbidden(table: dict[Any, Any]) -> bool:
    """The modules, the globals of one, the builtins, and the environment or a copy, which has the host's variable."""
    marks = ("__builtins__", "__spec__", "PYTHONHASHSEED", b"PYTHONHASHSEED")
    return table is sys.modules or any(dict.__contains__(table, mark) for mark in marks)


def _named(entries: Iterable[Member]) -> Members:
    kept = [(name, value) for name, value in list(entries) if isinstance(name, str) and not is_dunder(name)]
    return Members(False, len(kept), kept)


def _numbered(count: int, items: Iterable[Any]) -> Members:
    return Members(True, count, ((str(index), item) for index, item in enumerate(items)))


def _order(item: Any) -> tuple[float, str]:
    """A set goes by addresses, so its items are put in order by what they hold."""
    if type(item) in (int, float):
        return item, ""
    fields = fields_of(item).values() if is_open(type(item)) else ()
    return 0, " ".join(map(name_of, (item, *itertools.islice(fields, 20))))
