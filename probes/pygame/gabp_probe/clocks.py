"""Sets the clocks and sleeps of the standard library by the game's time."""
from __future__ import annotations

import datetime
import math
import sys
import time as module
from functools import partial
from types import FrameType, ModuleType
from typing import Any, Callable

from .frames import Frames
from .game_time import GameTime
from .hooks import after_import, replace, replace_method, set_on_type

#: These wait for the system, and their timeouts must pass while no frame does.
_REAL_TIME_USERS = frozenset(
    ("threading", "queue", "subprocess", "selectors", "socket", "ssl", "multiprocessing", "concurrent", "gabp_probe")
)


def install(time: GameTime, frames: Frames, epoch: float, seed: int) -> None:
    def set_clock(name: str, start: float) -> None:
        # One float's step more in each frame, so that no two readings are less than a frame apart by rounding. A loop
        # with `if now - last >= 1 / 60` would else miss its turns.
        step = 2.0 ** (math.frexp(start + 2**20)[1] - 53)

        def seconds(real: Callable[[], float]) -> float:
            caller = sys._getframe(1)
            if _needs_real_time(caller):
                return real()
            frames.read_clock(caller)
            return start + (time.read() / 1000 + time.frame * step)

        def nanoseconds(real: Callable[[], int]) -> int:
            frames.read_clock(sys._getframe(1))
            return round(start * 1000) * 1_000_000 + round(time.read() * 1_000_000)

        replace(module, name, seconds)
        replace(module, f"{name}_ns", nanoseconds)

    def wall() -> float:
        frames.read_clock(sys._getframe(2))
        return epoch + time.read() / 1000

    def sleep(real: Callable[[float], None], seconds: float) -> None:
        if _needs_real_time(sys._getframe(1)) or not seconds >= 0:
            real(seconds)
        else:
            pass_time(time, frames, seconds * 1000, partial(real, seconds))

    set_clock("time", epoch)
    # Games seed themselves from these too, so another seed must give another reading.
    for name in ("monotonic", "perf_counter"):
        set_clock(name, 1000 + seed % 99_991)
    set_clock("process_time", 0)
    replace(module, "sleep", sleep)
    local = module.localtime
    for name in ("localtime", "gmtime", "ctime"):
        replace(module, name, lambda real, at=None: real(wall() if at is None else at))
    replace(module, "asctime", lambda real, at=None: real(at or local(wall())))
    replace(module, "strftime", lambda real, form, at=None: real(form, at or local(wall())))
    utc = datetime.timezone.utc
    for kind, name, method in (
        (datetime.date, "today", lambda cls: cls.fromtimestamp(wall())),
        (datetime.datetime, "now", lambda cls, tz=None: cls.fromtimestamp(wall(), tz)),
        (datetime.datetime, "utcnow", lambda cls: cls.fromtimestamp(wall(), utc).replace(tzinfo=None)),
    ):
        set_on_type(kind, name, classmethod(method))
    after_import("asyncio", lambda asyncio: _install_asyncio(asyncio, frames))


def pass_time(time: GameTime, frames: Frames, milliseconds: float, really: Callable[[], object]) -> None:
    """A sleep is frames in the game's loop, and real anywhere else."""
    if frames.has_begun and frames.is_loop():
        return frames.sleep(milliseconds)
    really()
    if not frames.has_begun and frames.is_main():
        time.skip(milliseconds)


def _needs_real_time(caller: FrameType) -> bool:
    return str(caller.f_globals.get("__name__")).partition(".")[0] in _REAL_TIME_USERS


def _install_asyncio(asyncio: ModuleType, frames: Frames) -> None:
    def run_once(real: Callable[[Any], None], loop: Any) -> None:
        is_idle = not loop._ready and loop._scheduled and loop._scheduled[0].when() > loop.time() + 1e-9
        if is_idle and loop._gabp_has_frames and frames.is_loop():
            frames.idle()
            # With something to do, the loop does not sleep in its selector.
            loop.call_soon(int)
        real(loop)

    def loop_time(real: Callable[[Any], float], loop: Any) -> float:
        # A loop that runs no frames, as in a launcher or a network thread, would never see its timers come due.
        has_frames = loop.__dict__.setdefault("_gabp_has_frames", frames.is_loop())
        return real(loop) if has_frames else module.monotonic()

    def sleep(real: Callable[..., Any], delay: float, *args: Any, **named: Any) -> Any:
        # The frame that the show has just ended stands for this sleep.
        is_spent = frames.is_loop() and frames.has_just_shown() and frames.is_short(delay * 1000)
        return real(0 if is_spent else delay, *args, **named)

    replace_method(asyncio.BaseEventLoop, "_run_once", run_once)
    replace_method(asyncio.BaseEventLoop, "time", loop_time)
    replace(asyncio, "sleep", sleep)
