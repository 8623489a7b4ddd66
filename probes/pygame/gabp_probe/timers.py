"""`pygame.time`, by the game's time."""
from __future__ import annotations

import sys
from functools import partial
from math import floor
from time import sleep
from types import ModuleType
from typing import Any, Callable, Hashable

from .clocks import pass_time
from .events import Events
from .frames import Frames
from .game_time import ROUNDING, GameTime
from .hooks import before, replace

#: pygame's `get_fps` is the mean of so many ticks.
_FPS_TICKS = 10


class Timers:
    def __init__(self, pygame: ModuleType, time: GameTime, frames: Frames, events: Events) -> None:
        self._pygame = pygame
        self._time = time
        self._frames = frames
        self._events = events
        self._due: dict[Hashable, tuple[float, Callable[[float], object]]] = {}
        replace(pygame.time, "get_ticks", self._get_ticks)
        # LayeredDirty chooses its way of drawing by the clock.
        replace(pygame.sprite, "get_ticks", self._get_ticks)
        replace(pygame.time, "set_timer", self._set_timer)
        for name in ("wait", "delay"):
            replace(pygame.time, name, self._wait)
        pygame.time.Clock = _clock_class(time, frames)
        if hasattr(pygame, "Clock"):
            pygame.Clock = pygame.time.Clock
        before(pygame, "quit", self._due.clear)
        before(pygame, "quit", events.forget)

    def set(self, name: Hashable, at: float, work: Callable[[float], object]) -> None:
        """`work` runs before the first frame that is not earlier than `at`, and gets `at`."""
        self._due[name] = (at, work)

    def after(self, name: Hashable, milliseconds: float, work: Callable[[float], object]) -> None:
        self.set(name, self._time.now + milliseconds, work)

    def cancel(self, name: Hashable) -> None:
        self._due.pop(name, None)

    def fire(self) -> None:
        while self._due:
            name, (at, work) = min(list(self._due.items()), key=lambda timer: timer[1][0])
            if at > self._time.now + ROUNDING:
                return
            self.cancel(name)
            work(at)

    def _get_ticks(self, real: Callable[[], int]) -> int:
        self._frames.read_clock(sys._getframe(1))
        return int(self._time.read() + ROUNDING)

    def _wait(self, real: Callable[[int], int], milliseconds: int) -> int:
        if not hasattr(milliseconds, "__index__"):
            return real(milliseconds)
        pass_time(self._time, self._frames, max(milliseconds, 0), partial(real, milliseconds))
        return max(milliseconds, 0)

    def _set_timer(self, real: Callable[..., None], event: Any, millis: int, loops: int = 0) -> None:
        # It checks the arguments, and starts no timer for 0.
        real(event, 0 if hasattr(millis, "__index__") else millis)
        kind = event if isinstance(event, int) else event.type

        def ring(at: float) -> None:
            nonlocal loops
            self._events.put(self._pygame.event.Event(kind, {} if isinstance(event, int) else event.dict))
            loops -= 1
            if loops != 0:
                self.set(kind, at + millis, ring)

        self.cancel(kind)
        if millis > 0:
            self.after(kind, millis, ring)


def _clock_class(time: GameTime, frames: Frames) -> type:
    class Clock:
        # Defaults here, since a subclass need not call `__init__` of the real one.
        __last: float | None = None
        __passed = 0
        __fps = 0.0
        __ticks = 0
        __sum = 0.0

        def tick(self, framerate: float = 0) -> int:
            if frames.is_loop():
                if framerate > 0:
                    time.pace(framerate)
                frames.wait()
            elif framerate > 0 and not frames.is_main():
                sleep(1 / framerate)
            now = time.read()
            last = now - time.frame_length if self.__last is None else self.__last
            # A second tick in one frame would have waited too, and a game may take its time step from either.
            if now > last or framerate <= 0:
                self.__passed = floor(now + ROUNDING) - floor(last + ROUNDING)
            self.__last = now
            self.__ticks += 1
            self.__sum += now - last
            if self.__ticks >= _FPS_TICKS and self.__sum > 0:
                self.__fps, self.__ticks, self.__sum = round(self.__ticks * 1000 / self.__sum, 6), 0, 0.0
            return self.__passed

        tick_busy_loop = tick

        def get_time(self) -> int:
            return self.__passed

        get_rawtime = get_time

        def get_fps(self) -> float:
            return self.__fps

        def __repr__(self) -> str:
            return f"<Clock(fps={self.__fps:.2f})>"

    return Clock
