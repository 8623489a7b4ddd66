"""The game's values as JSON of a bounded size."""
from __future__ import annotations

import enum
import itertools
import math
import os
import re
import types
from typing import Any

from .gabp import Json
from .members import library_base, members_of

_MOST_IN_ONE = 200
_MOST_IN_ALL = 1000
_DEEPEST = 4
_LONGEST_TEXT = 2000
#: Once the texts of a value have so many characters, each further one is short.
_MOST_CHARACTERS = 20_000
_SHORT_TEXT = 40
_LONGEST_NAME = 200
#: How far past the end of a text a secret may reach.
_SLACK = 4000
#: Modules whose objects are best shown as they print themselves.
_PRINTABLE = ("pathlib", "datetime", "decimal", "fractions", "uuid")
CODE_TYPES = (
    types.FunctionType, types.BuiltinFunctionType, types.MethodType, staticmethod, classmethod, property,
    types.MemberDescriptorType,
)

_SECRET_NAME = re.compile(r"(^|_)(TOKEN|SECRET|PASSWORD|PASSWD|PASS|KEY|APIKEY|CREDENTIALS?)(_|$)", re.IGNORECASE)
_SHORTEST_SECRET = 8

# The host hides these too, but not the start of one that was cut off, nor that a search has found one.
_secrets = [text for name, text in os.environ.items() if _SECRET_NAME.search(name) and len(text) >= _SHORTEST_SECRET]


class Refusal(Exception):
    """A request that cannot be done, in words for the agent."""


def hide(secret: str) -> None:
    _secrets.append(secret)


def clean(text: str, longest: int = _LONGEST_TEXT) -> str:
    text = text[: longest + _SLACK]
    for secret in _secrets:
        text = text.replace(secret, "[hidden]")
    # A lone surrogate, as from a file name that is not UTF-8, is no JSON to many readers.
    return text[:longest].encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def result(value: Any) -> Json:
    writer = _Writer()
    return {"value": writer.write(value, ()), **({"cut": True} if writer.is_cut else {})}


def plain(value: Any, longest: int = _LONGEST_TEXT) -> Any:
    """A value that has no members."""
    kind = type(value)
    if value is None or kind is bool:
        return value
    if issubclass(kind, enum.Enum):
        return str(value._name_)
    if issubclass(kind, int):
        number = int.__int__(value)
        # Beyond this, JSON's readers round.
        return number if abs(number) <= 2**53 else f"<{number}>" if number.bit_length() < 250 else "<huge int>"
    if issubclass(kind, float):
        number = float.__float__(value)
        return number if math.isfinite(number) else f"<{number}>"
    if issubclass(kind, str):
        return clean(str.__getitem__(value, slice(longest + _SLACK)), longest)
    if issubclass(kind, bytes):
        return clean(bytes.decode(bytes.__getitem__(value, slice(longest + _SLACK)), "utf-8", "replace"), longest)
    if issubclass(kind, CODE_TYPES):
        return "<function>"
    if kind.__module__.partition(".")[0] in _PRINTABLE:
        return clean(str(value), longest)
    if library_base(kind, "numpy", ("number", "bool_", "bool")) and type(value.item()) is not kind:
        return plain(value.item())
    surface = library_base(kind, "pygame", ("Surface",))
    if surface is not None:
        try:
            return "<Surface {}x{}>".format(*surface.get_size(value))
        except RuntimeError:
            pass
    return f"<{type_name(value)}>"


def type_name(value: Any) -> str:
    return "class" if issubclass(type(value), type) else type(value).__name__


class _Writer:
    def __init__(self) -> None:
        self.is_cut = False
        self._left = _MOST_IN_ALL
        self._characters = 0

    def write(self, value: Any, above: tuple[int, ...]) -> Any:
        members = members_of(value)
        if members is None:
            longest = _LONGEST_TEXT if self._characters < _MOST_CHARACTERS else _SHORT_TEXT
            length = len(value) if type(value) in (str, bytes) else 0
            self._characters += min(length, longest)
            self.is_cut |= length > longest
            return plain(value, longest)
        if id(value) in above or (members.count and (len(above) >= _DEEPEST or self._left <= 0)):
            self.is_cut = True
            return "<cycle>" if id(value) in above else f"<{type_name(value)}>"
        room = min(_MOST_IN_ONE, self._left)
        # All of a level is counted before any of the next, so that one large field leaves room for the others.
        entries = list(itertools.islice(members.entries, room))
        self._left -= len(entries)
        self.is_cut |= members.count > room
        inner = (*above, id(value))
        if members.is_list:
            return [self.write(item, inner) for _, item in entries]
        return {clean(name, _LONGEST_NAME): self.write(item, inner) for name, item in entries}
