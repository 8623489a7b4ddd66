"""Lets a new thread of the game finish, or come to rest, before the game goes on. So one that loads takes no frames."""
from __future__ import annotations

import sys
import threading
from time import monotonic, process_time
from typing import Callable

from .hooks import replace_method
from .link import Link

_LONGEST_WAIT_SECONDS = 4.0
#: For all the threads that outlast their wait, so that a game with many of them does not crawl.
_PATIENCE_SECONDS = 8.0
#: A thread that stays in one call for so long, while the game uses no processor, waits for something.
_STILL_SECONDS = 0.6
_WAITING_MODULES = ("threading", "selectors", "socket", "concurrent")


def install(link: Link, hang_seconds: float) -> None:
    patience = _PATIENCE_SECONDS

    def start(real: Callable[[threading.Thread], None], thread: threading.Thread) -> None:
        nonlocal patience
        real(thread)
        if thread.name == "gabp":
            return
        began = monotonic()
        _await_rest(thread, began + min(_LONGEST_WAIT_SECONDS, hang_seconds / 2, patience))
        if thread.is_alive():
            patience -= monotonic() - began
            link.warn("The game has a thread that runs in real time, so what depends on it may not repeat.")

    replace_method(threading.Thread, "start", start)


def _await_rest(thread: threading.Thread, deadline: float) -> None:
    place, since, used = None, 0.0, 0.0
    while thread.is_alive() and monotonic() < deadline:
        thread.join(0.005)
        frame = sys._current_frames().get(thread.ident or 0)
        if frame is None:
            continue
        if (frame, frame.f_lasti) != place or process_time() - used > _STILL_SECONDS / 4:
            place, since, used = (frame, frame.f_lasti), monotonic(), process_time()
        elif frame.f_code.co_name in ("wait", "select", "accept", "_worker") and _is_in_library(frame.f_globals):
            return
        elif monotonic() - since > _STILL_SECONDS:
            return


def _is_in_library(names: dict[str, object]) -> bool:
    return str(names.get("__name__")).partition(".")[0] in _WAITING_MODULES
