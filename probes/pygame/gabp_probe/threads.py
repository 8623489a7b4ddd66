"""The game's other threads run in real time. This keeps the frames from running away from them.

A new thread may finish, or come to rest, before the game goes on, so one that loads takes no frames and the run
repeats. If it sleeps or waits instead, frames go at their real rate for its first seconds.
"""
from __future__ import annotations

import sys
import threading
from time import monotonic, process_time, sleep
from types import FrameType
from typing import Callable

from .clocks import pass_time
from .frames import Frames
from .game_time import GameTime
from .hooks import replace_method
from .link import Link

_LONGEST_WAIT_SECONDS = 3.0
#: For all the threads that outlast their wait, so that a game with many of them does not crawl.
_PATIENCE_SECONDS = 6.0
#: A thread that stays in one call for so long, while the game uses no processor, waits for something.
_STILL_SECONDS = 0.5
_PACED_MILLISECONDS = 5000
_WAITING_MODULES = ("threading", "selectors", "socket", "concurrent")


class Threads:
    def __init__(self, link: Link, time: GameTime, frames: Frames, hang_seconds: float) -> None:
        self._link = link
        self._time = time
        self._frames = frames
        self._longest_wait = min(_LONGEST_WAIT_SECONDS, hang_seconds / 2)
        self._patience = _PATIENCE_SECONDS
        #: Each new thread, with the game time up to which it slows the frames.
        self._young: list[tuple[threading.Thread, float]] = []
        self._last_frame_at = 0.0
        replace_method(threading.Thread, "start", self._start)

    def pace(self) -> None:
        if not self._young:
            return
        self._young = [(it, until) for it, until in self._young if it.is_alive() and self._time.now < until]
        stacks = sys._current_frames()
        if any(it.ident != self._frames.thread and not _waits_for_work(stacks.get(it.ident)) for it, _ in self._young):
            sleep(max(0, self._last_frame_at + self._time.frame_length / 1000 - monotonic()))
        self._last_frame_at = monotonic()

    def _start(self, real: Callable[[threading.Thread], None], thread: threading.Thread) -> None:
        real(thread)
        if thread.name == "gabp" or not self._frames.is_loop():
            return
        began = monotonic()
        self._await_rest(thread, began + min(self._longest_wait, self._patience))
        if thread.is_alive() and thread.ident != self._frames.thread:
            self._patience -= monotonic() - began
            self._young.append((thread, self._time.now + _PACED_MILLISECONDS))
            self._link.warn("The game has a thread that runs in real time, so what depends on it may not repeat")

    def _await_rest(self, thread: threading.Thread, deadline: float) -> None:
        place, since, used = None, 0.0, 0.0
        while thread.is_alive() and monotonic() < deadline and thread.ident != self._frames.thread:
            thread.join(0.005)
            frame = sys._current_frames().get(thread.ident or 0)
            if frame is None:
                continue
            if frame.f_code is pass_time.__code__:
                # At the start a sleep is taken for part of loading, and later for a timer.
                if self._time.frame > 0:
                    return
            elif (frame, frame.f_lasti) != place or process_time() - used > _STILL_SECONDS / 4:
                place, since, used = (frame, frame.f_lasti), monotonic(), process_time()
            elif _waits(frame) or monotonic() - since > _STILL_SECONDS:
                return


def _package(frame: FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def _waits(frame: FrameType) -> bool:
    return frame.f_code.co_name in ("wait", "select", "accept", "_worker") and _package(frame) in _WAITING_MODULES


def _waits_for_work(frame: FrameType | None) -> bool:
    return frame is None or (_waits(frame) and frame.f_locals.get("timeout") is None)
