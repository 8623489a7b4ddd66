"""Tells the host of the game's exceptions, and of a frame that does not end."""
from __future__ import annotations

import atexit
import sys
import threading
import traceback
from time import monotonic, sleep
from typing import Any, Callable

from .frames import Frames
from .gabp import Json
from .game_time import GameTime
from .hooks import before, replace
from .link import Link, flush_output
from .ownership import is_adapter, is_own_file, origin, relative

_MOST_CALLS = 20
_MOST_CHARACTERS = 2000


class ErrorWatcher:
    def __init__(self, link: Link, time: GameTime, may_connect: bool) -> None:
        self._link = link
        self._time = time
        self._may_connect = may_connect
        self._sent: tuple[BaseException | None, bool] = (None, False)
        #: The last exception whose trace the game has asked for, and the frame in which it did.
        self._printed: tuple[BaseException, int] | None = None
        replace(sys, "excepthook", self._on_uncaught)
        replace(threading, "excepthook", self._on_uncaught_in_thread)
        for name in ("print_exception", "format_exception", "print_tb", "format_tb", "extract_tb"):
            before(traceback, name, self._note_printed)
        atexit.register(self._on_exit)

    def report_printed(self, is_fatal: bool = False) -> None:
        """An exception that the game has caught is an error if it prints the trace and gives up in the same frame."""
        if self._printed is not None and self._printed[1] == self._time.frame and self._link.was_opened:
            self._report(self._printed[0], is_fatal)

    def _note_printed(self) -> None:
        error = sys.exc_info()[1]
        if error is not None and error.__traceback__ and threading.current_thread() is threading.main_thread():
            if not is_adapter(error.__traceback__.tb_frame.f_globals):
                self._printed = (error, self._time.frame)

    def _on_uncaught(self, real: Callable[..., None], kind: type, error: BaseException, trace: Any) -> None:
        self._report(error, is_fatal=True)
        real(kind, error, trace)

    def _on_uncaught_in_thread(self, real: Callable[[Any], None], details: Any) -> None:
        if self._link.was_opened:
            self._report(details.exc_value, is_fatal=False)
        real(details)

    def _on_exit(self) -> None:
        # Python leaves an uncaught exception here, also if the game has an excepthook of its own.
        if getattr(sys, "last_value", None) is not None:
            self._report(sys.last_value, is_fatal=True)
        else:
            self.report_printed(is_fatal=True)

    def _report(self, error: BaseException | None, is_fatal: bool) -> None:
        if not isinstance(error, Exception) or (error is self._sent[0] and is_fatal <= self._sent[1]):
            return
        self._sent = (error, is_fatal)
        if self._may_connect:
            self._link.open()
        flush_output()
        self._link.emit("error", {**_describe(error), "isFatal": is_fatal})


def watch_for_hangs(link: Link, time: GameTime, frames: Frames, seconds: float) -> None:
    def watch() -> None:
        frame, since, is_told = -1, 0.0, False
        while link.is_open:
            sleep(min(0.1, seconds / 10))
            if frames.is_holding or time.frame != frame:
                frame, since, is_told = time.frame, monotonic(), False
            elif not is_told and monotonic() - since >= seconds:
                is_told = True
                flush_output()
                link.emit("hang", _locate(traceback.extract_stack(sys._current_frames().get(frames.thread))))

    threading.Thread(target=watch, name="gabp", daemon=True).start()


def _describe(error: Exception) -> Json:
    summary = traceback.TracebackException.from_exception(error)
    place = _locate(summary.stack)
    message = f"{type(error).__name__}: {summary}".rstrip(": ")
    if isinstance(error, SyntaxError) and error.filename and not error.filename.startswith("<"):
        message = f"{type(error).__name__}: {error.msg}"
        place.update(file=relative(error.filename), line=error.lineno)
    place["trace"] += "".join(summary.format_exception_only())[:_MOST_CHARACTERS]
    return {"message": message[:_MOST_CHARACTERS], **place}


def _locate(stack: list[traceback.FrameSummary]) -> Json:
    calls = [call for call in stack if origin(call.filename) != "probe" and not call.filename.startswith("<frozen")]
    trace = "".join(
        f'  File "{relative(call.filename)}", line {call.lineno}, in {call.name}\n    {(call.line or "")[:200]}\n'
        for call in calls[-_MOST_CALLS:]
    )
    # The mistake is more likely in the game than in the library that noticed it.
    blamed = ([call for call in calls if is_own_file(call.filename)] or calls)[-1:]
    return {"trace": trace, **({"file": relative(blamed[0].filename), "line": blamed[0].lineno} if blamed else {})}
