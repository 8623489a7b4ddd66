"""Lists the game's things, breadth first."""
from __future__ import annotations

import collections
import itertools
import sys
import types
from typing import Any, Iterable, Iterator

from . import paths, values
from .gabp import Json
from .members import Member, Members, fields_of, is_open, library_base, members_of

_MOST_NODES = 100
_MOST_VISITS = 50_000
_COST_OF_A_NUMBER = 0.1
#: The rest of a longer list waits until all else has been met.
_FIRST_SHARE = 300
_LONGEST_TEXT = 80
_LONGEST_PATH = 500
_SMALL_TYPES = ("Rect", "FRect", "Vector2", "Vector3", "Color")


def list_nodes(path: str | None, depth: int | None, match: str | None) -> Json:
    deepest = depth or (12 if match else 1)
    wanted = (match or "").casefold()
    nodes: list[Json] = []
    omitted, visits = 0, 0.0
    # A map of tiles must not use up a search.
    skips_numbers = not (wanted.isdecimal() or wanted in "int\nfloat")
    opened: dict[int, Any] = {}
    # Each has a path, a level, the entries that are left, and their count.
    queue: collections.deque[tuple[str, int, Iterator[Member], int]] = collections.deque()
    later: collections.deque[tuple[str, int, Iterator[Member], int]] = collections.deque()

    def enter(at: str, level: int, value: Any, members: Members) -> None:
        if id(value) not in opened:
            opened[id(value)] = value
            entries = members.entries
            if issubclass(type(value), (types.ModuleType, type)):
                entries = _worth_listing(entries)
            queue.append((at, level, iter(entries), members.count))

    if path:
        value = paths.find(path).value
        members = members_of(value)
        if members is None:
            return {"nodes": [_node(path, value, None)], "omitted": 0}
        enter(path, 1, value, members)
    else:
        roots = _worth_listing(paths.Roots().entries())
        queue.append(("", 1, iter(roots), len(roots)))
    while (queue or later) and visits < _MOST_VISITS:
        under, level, entries, count = (queue or later).popleft()
        if not wanted and len(nodes) >= _MOST_NODES:
            omitted += count
            continue
        share = list(itertools.islice(entries, _FIRST_SHARE))
        if len(share) == _FIRST_SHARE:
            later.append((under, level, entries, count - len(share)))
        for name, value in share:
            if skips_numbers and type(value) in (int, float) and name.isdecimal():
                visits += _COST_OF_A_NUMBER
                continue
            visits += 1
            # Each module that imports another has it among its names.
            if type(value) is types.ModuleType and id(value) in opened:
                continue
            members = members_of(value)
            is_wanted = not wanted or _matches(wanted, name, value)
            goes_on = members is not None and level < deepest and (wanted or not _is_small(value))
            at = (paths.join(under, name) if under else name) if is_wanted or goes_on else ""
            if is_wanted and len(nodes) < _MOST_NODES and len(at) <= _LONGEST_PATH:
                nodes.append(_node(at, value, members))
            else:
                omitted += is_wanted
            if goes_on:
                enter(at, level + 1, value, members)
    return {"nodes": nodes, "omitted": omitted, **({"isUnfinished": True} if queue or later else {})}


def _worth_listing(entries: Iterable[Member]) -> list[Member]:
    """Of a module's names, the game's objects come first, and code and what pygame defines not at all."""
    constants = vars(sys.modules["pygame"])
    ranked = []
    for name, value in entries:
        kind, members = type(value), members_of(value)
        if issubclass(kind, values.CODE_TYPES) or (name in constants and constants[name] is value):
            continue
        if issubclass(kind, type):
            has_data = members and any(not issubclass(type(it), values.CODE_TYPES) for _, it in members.entries)
            rank = 4 if has_data else -1
        elif issubclass(kind, types.ModuleType):
            rank = 2 if members else -1
        elif kind.__module__ in ("typing", "__future__"):
            rank = -1
        else:
            rank = 3 if name.isupper() else 0 if members else 1
        if rank >= 0:
            ranked.append((rank, name, value))
    return [(name, value) for _, name, value in sorted(ranked, key=lambda entry: entry[0])]


def _matches(wanted: str, name: str, value: Any) -> bool:
    text = values.clean(value) if type(value) is str else ""
    return wanted in f"{name}\n{values.type_name(value)}\n{text}".casefold()


def _is_small(value: Any) -> bool:
    """Whether its node shows all of it."""
    kind = type(value)
    if kind is tuple:
        return 0 < len(value) <= 4 and all(type(part) in (int, float) for part in value)
    return kind.__name__ in _SMALL_TYPES and library_base(kind, "pygame", _SMALL_TYPES) is kind


def _node(path: str, value: Any, members: Members | None) -> Json:
    node = {"path": path, "type": values.type_name(value)}
    if members is None:
        shown = values.plain(value, _LONGEST_TEXT)
        return node if shown == f"<{node['type']}>" else {**node, "value": shown}
    if _is_small(value):
        return {**node, **values.result(value)}
    fields = fields_of(value) if is_open(type(value)) else {}
    rect = fields.get("rect")
    if type(rect).__name__ in ("Rect", "FRect") and _is_small(rect):
        node["box"] = [values.plain(part) for part in rect]
    return {**node, "children": members.count}
