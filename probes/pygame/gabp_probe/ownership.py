"""Tells the game's code from Python's, a library's, an adapter's and the probe's."""
from __future__ import annotations

import functools
import os
import sys
from types import FrameType, ModuleType
from typing import Any, Mapping

_PROBE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
_STANDARD = os.path.normcase(os.path.dirname(os.path.realpath(os.__file__)))
_START = os.getcwd()

#: Installed packages that have been seen to call pygame.
_installed_games: set[str] = set()


@functools.lru_cache(maxsize=None)
def origin(file: str) -> str:
    """One of `probe`, `standard`, `installed` and `game`."""
    if file.startswith(_PROBE + os.sep):
        return "probe"
    path = os.path.normcase(os.path.realpath(file))
    if {"site-packages", "dist-packages"} & set(path.split(os.sep)):
        return "installed"
    return "standard" if file.startswith("<frozen") or path.startswith(_STANDARD + os.sep) else "game"


def is_own(names: Mapping[str, Any]) -> bool:
    """Whether the module with these globals is the game's."""
    name, file = names.get("__name__"), names.get("__file__")
    if name == "__main__":
        return True
    if not isinstance(file, str):
        # A package that is only a folder.
        file = next(iter(names.get("__path__") or ()), None)
    if file is None or name in ("sitecustomize", "usercustomize") or is_adapter(names):
        return False
    where, package = origin(file), str(name).partition(".")[0]
    if where != "installed" or package == "pygame":
        return where == "game" and package != "pygame"
    return package in _installed_games or "pygame" in names


def is_own_file(file: str) -> bool:
    modules = (vars(module) for module in list(sys.modules.values()) if type(module) is ModuleType)
    return origin(file) == "game" or any(names.get("__file__") == file and is_own(names) for names in modules)


def is_adapter(names: Mapping[str, Any]) -> bool:
    return "Adapter" in names and "_bridge_metadata" in names


@functools.lru_cache(maxsize=4096)
def is_sealed(kind: type) -> bool:
    """Whether objects of this type belong to Python, an adapter or the probe, so that their fields are not shown."""
    module = sys.modules.get(kind.__module__)
    if not isinstance(module, ModuleType) or kind.__module__ == "__main__":
        return False
    file = vars(module).get("__file__")
    return is_adapter(vars(module)) or (isinstance(file, str) and origin(file) in ("standard", "probe")) or (
        file is None and kind.__module__ in sys.builtin_module_names
    )


def game_frames(frame: FrameType | None) -> list[FrameType]:
    """The game's part of the stack of its loop, innermost first."""
    stack = []
    while frame is not None:
        package = str(frame.f_globals.get("__package__") or frame.f_globals.get("__name__")).partition(".")[0]
        if origin(frame.f_code.co_filename) == "installed":
            _installed_games.add(package)
        if is_own(frame.f_globals):
            stack.append(frame)
        frame = frame.f_back
    return stack


def relative(file: str) -> str:
    """A file's name from the game's folder, if it is in there."""
    main = getattr(sys.modules.get("__main__"), "__file__", None) or (sys.argv or [""])[0]
    path = os.path.normpath(os.path.join(_START, file))
    for folder in (_START, os.path.dirname(os.path.normpath(os.path.join(_START, main)))):
        if path.startswith(folder + os.sep):
            return path[len(folder) + 1:].replace(os.sep, "/")
    return file
