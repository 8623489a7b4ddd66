"""The probe's connection to the host."""
from __future__ import annotations

import collections
import contextlib
import os
import sys
import threading
from typing import Any, Iterable

from .gabp import Adapter, Call, Json

_TOOLS = ("step", "look", "get", "tree")
_EDIT_TOOLS = ("set", "call", "eval")


class Link:
    def __init__(self, settings: Json) -> None:
        self.was_opened = False
        self.is_open = False
        self._folder = settings["folder"]
        self._requests: collections.deque[tuple[str, Json, Call]] = collections.deque()
        self._warned: set[str] = set()
        # Errors and hangs are sent from other threads.
        self._lock = threading.RLock()
        self._adapter = Adapter("pygame", port=settings["port"], token=settings["token"])
        for name in _TOOLS + (_EDIT_TOOLS if settings.get("edit") else ()):
            self._offer(name)
        for name in ("error", "hang", "warning"):
            self._adapter.channel(f"probe/{name}")

    def open(self) -> bool:
        """Makes this process the game, and says hello. True only the first time."""
        if self.was_opened:
            return False
        self.was_opened = self.is_open = True
        os.environ.pop("GABP_PROBE", None)
        _set_python_path(path for path in os.environ.get("PYTHONPATH", "").split(os.pathsep) if path != self._folder)
        self._adapter.poll()
        self._listen(0.05)
        return self.is_open

    def abandon(self) -> None:
        self.is_open = False
        self._lock = threading.RLock()
        self._adapter.close()

    def next_request(self, seconds: float) -> tuple[str, Json, Call] | None:
        if not self._requests:
            self._listen(seconds)
        return self._requests.popleft() if self._requests else None

    def answer(self, call: Call, result: Any) -> None:
        with self._lock:
            call.finish(result)

    def refuse(self, call: Call, message: str) -> None:
        with self._lock:
            call.fail(message)

    def emit(self, name: str, payload: Json) -> None:
        with self._lock:
            if self.is_open:
                self._adapter.emit(f"probe/{name}", payload)

    def warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self.emit("warning", {"message": message})

    def _offer(self, name: str) -> None:
        def keep(arguments: Json, call: Call) -> None:
            call.defer()
            self._requests.append((name, arguments, call))

        self._adapter.tool(f"probe/{name}", {"description": name, "inputSchema": {"type": "object"}}, keep)

    def _listen(self, seconds: float) -> None:
        self.is_open = self.is_open and self._adapter.wait(seconds)
        if self.is_open:
            with self._lock:
                self._adapter.poll()


def flush_output() -> None:
    for stream in (sys.stdout, sys.stderr, sys.__stdout__):
        with contextlib.suppress(Exception):
            stream.flush()


def _set_python_path(paths: Iterable[str]) -> None:
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    if not os.environ["PYTHONPATH"]:
        del os.environ["PYTHONPATH"]
