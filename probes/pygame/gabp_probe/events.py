"""The game's event queue. SDL's own would mix in what the desktop sends, at times that differ from run to run."""
from __future__ import annotations

import collections
import threading
from time import sleep
from types import ModuleType
from typing import Any, Callable

from .frames import Frames
from .game_time import ROUNDING, GameTime
from .hooks import replace

#: As in SDL, for a game that never takes its events.
_MOST_EVENTS = 65535
_FOCUS_EVENTS = ("ACTIVEEVENT", "WINDOWFOCUSGAINED", "WINDOWFOCUSLOST", "WINDOWMINIMIZED", "WINDOWHIDDEN")


class Events:
    def __init__(self, pygame: ModuleType, time: GameTime, frames: Frames) -> None:
        self._pygame = pygame
        self._time = time
        self._frames = frames
        self._queue: collections.deque[Any] = collections.deque()
        self._lock = threading.RLock()
        self._real_get = pygame.event.get
        self._is_ready = pygame.display.get_init
        self._focus_types = {getattr(pygame, name, None) for name in _FOCUS_EVENTS}
        #: How many of the events that came with this frame are still there.
        self._backlog = 0
        self._is_draining = False
        for name in ("get", "poll", "wait", "peek", "clear", "pump", "post"):
            replace(pygame.event, name, self._guarded(getattr(self, f"_{name}")))
            # pygame 2 has this module only for old games, and pygame-ce warns of it.
            if "fastevent" in vars(pygame) and isinstance(pygame.fastevent, ModuleType):
                setattr(pygame.fastevent, name, getattr(pygame.event, name))
        replace(pygame.event, "set_blocked", self._set_blocked)

    def add(self, kind: str, **parts: Any) -> None:
        """Does nothing where this version of pygame has no such events."""
        if hasattr(self._pygame, kind):
            self.put(self._pygame.event.Event(getattr(self._pygame, kind), parts))

    def put(self, event: Any) -> bool:
        if not self._is_ready() or len(self._queue) >= _MOST_EVENTS or self._pygame.event.get_blocked(event.type):
            return False
        with self._lock:
            self._queue.append(event)
        return True

    def announce_window(self) -> None:
        for kind in ("WINDOWSHOWN", "WINDOWFOCUSGAINED", "WINDOWEXPOSED"):
            self.add(kind, window=None)
        self.add("VIDEOEXPOSE")

    def forget(self) -> None:
        self._queue.clear()

    def begin_frame(self) -> None:
        self._backlog = len(self._queue)

    def take_real(self) -> list[Any]:
        return self._real_get() if self._is_ready() else []

    def is_about_focus(self, event: Any) -> bool:
        return event.type in self._focus_types

    def _guarded(self, hook: Callable[..., Any]) -> Callable[..., Any]:
        # The real function raises the error that the game would get.
        return lambda real, *args, **named: (hook if self._is_ready() else real)(*args, **named)

    def _get(self, eventtype: Any = None, pump: bool = True, exclude: Any = None) -> list[Any]:
        self._frames.read(is_turn=eventtype is None)
        return self._remove(eventtype, exclude)

    def _poll(self) -> Any:
        self._frames.read(is_turn=True, is_draining=self._is_draining)
        self._is_draining = bool(self._queue)
        return self._next()

    def _wait(self, timeout: int = 0) -> Any:
        frames, time = self._frames, self._time
        is_loop = frames.claim()
        if self._queue and is_loop:
            frames.take(is_new=self._backlog <= 0)
        end = time.now + timeout - ROUNDING if timeout > 0 else float("inf")
        while not self._queue and time.now < end:
            if frames.is_loop():
                frames.idle()
            elif frames.is_main():
                break
            else:
                sleep(0.001)
        frames.looks += is_loop
        return self._next()

    def _peek(self, eventtype: Any = None, pump: bool = True) -> Any:
        self._frames.read(is_turn=False)
        with self._lock:
            if eventtype is not None:
                return any(event.type in _types(eventtype) for event in self._queue)
            if getattr(self._pygame, "IS_CE", False):
                return bool(self._queue)
            return self._queue[0] if self._queue else self._nothing()

    def _clear(self, eventtype: Any = None, pump: bool = True) -> None:
        self._remove(eventtype)

    def _pump(self) -> None:
        self._frames.read(is_turn=False)

    def _post(self, event: Any) -> bool:
        if not isinstance(event, self._pygame.event.EventType):
            raise TypeError(f"argument 1 must be pygame.event.Event, not {type(event).__name__}")
        return self.put(event)

    def _set_blocked(self, real: Callable[..., None], type: Any) -> None:
        real(type)
        self._remove(type)

    def _next(self) -> Any:
        with self._lock:
            self._backlog -= 1
            return self._queue.popleft() if self._queue else self._nothing()

    def _nothing(self) -> Any:
        return self._pygame.event.Event(self._pygame.NOEVENT)

    def _remove(self, wanted: Any, unwanted: Any = None) -> list[Any]:
        if not self._queue:
            return []
        with self._lock:
            events = list(self._queue)
            self._queue.clear()
            if wanted is not None:
                self._queue.extend(event for event in events if event.type not in _types(wanted))
                # pygame takes one type after the other.
                return [event for kind in dict.fromkeys(_types(wanted)) for event in events if event.type == kind]
            kept = () if unwanted is None else _types(unwanted)
            self._queue.extend(event for event in events if event.type in kept)
            return [event for event in events if event.type not in kept]


def _types(given: Any) -> Any:
    return (given,) if isinstance(given, int) else given
