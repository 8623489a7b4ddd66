"""Tells where a frame ends, in a loop that is the game's own.

A turn of such a loop reads events, shows a picture and waits, in any order, and may leave out or repeat each of them.
Its frame ends when it shows its picture. If it shows none, or several, the frame ends at its wait, or else when the
loop comes round to a call that it has made before. Only the game's calls decide this, so each run has the same frames.
"""
from __future__ import annotations

import linecache
import sys
import threading
from threading import get_ident
from types import FrameType
from typing import Any, Callable, Tuple

from .game_time import ROUNDING, GameTime

#: Where a call comes from: its place in each function of the stack.
Site = Tuple[Any, ...]

# With more calls than these in one frame, the game is taken to wait for time to pass.
_MOST_FLIPS = 200
_MOST_UPDATES = 5000
_MOST_READS = 200
_MOST_CLOCK_READS = 20_000
_MOST_CLOCK_READS_IN_A_SPIN = 50

#: A sleep of fewer frames than this is how the loop keeps its rate.
_SHORT_SLEEP = 1.5


class Frames:
    def __init__(self, time: GameTime) -> None:
        #: The thread that runs the loop.
        self.thread = get_ident()
        self.is_holding = False
        #: Whether the game has a window or a loop by now.
        self.has_begun = False
        #: How often the loop has looked at its input.
        self.looks = 0
        self._time = time
        self._hold: Callable[[], None] | None = None
        self._owner: threading.Thread | None = None
        #: Shows that have been seen to be followed by another in the same turn.
        self._followed: set[Site] = set()
        self._spinning: set[Site] = set()
        self._clock_spins: set[tuple[str, int]] = set()
        self._reads = self._waits = 0
        self._begin()

    def start(self, hold: Callable[[], None]) -> None:
        """`hold` is called between each two frames, and moves the time on."""
        self._hold = hold

    def stop(self) -> None:
        self._hold = None

    def is_main(self) -> bool:
        return get_ident() == self.thread

    def is_loop(self) -> bool:
        """Whether the caller is the game's loop, and not another thread or an agent's call."""
        return get_ident() == self.thread and not self.is_holding and self._hold is not None

    def show(self, is_partial: bool = False) -> None:
        if not self.claim():
            return
        site = _site()
        last = self._seen.get(site)
        is_driven = self._was_driven or self._reads or self._waits or self._is_blocking
        self._shows += 1
        if self._shows > (_MOST_UPDATES if is_partial else _MOST_FLIPS) or (last is not None and not is_driven):
            return self._end_at_show(site)
        if self._closer is not None and not self._reads and not self._waits:
            self._followed.add(self._closer)
        has_come_round = last is not None and self._waits > last[1]
        is_due = has_come_round or (self._reads and (self._waits or not self._was_paced or last is not None))
        if is_due and not (is_partial or self._is_blocking or site in self._followed):
            return self._end_at_show(site)
        self._owes_end = self._owes_end or bool(is_due or self._reads or self._time.frame == 0)
        self._note(site)

    def wait(self) -> None:
        """`Clock.tick`, or a sleep that does its job."""
        if not self.is_loop():
            return
        self.has_begun = True
        site = _site()
        if self._owes_end or site in self._seen:
            self._end()
        self._waits += 1
        self._note(site)

    def read(self, is_turn: bool, is_draining: bool = False) -> None:
        """A look at the events. `is_turn` if a loop does it once in a turn; `is_draining` if it goes on with a look."""
        if not self.claim():
            return
        site = _site()
        last = self._seen.get(site)
        if last is not None:
            if last != (self._shows, self._waits):
                self._end()
            elif not is_draining:
                if self._reads > _MOST_READS:
                    self._spinning.add(site)
                if site in self._spinning or (is_turn and not self._waits and not self._was_paced):
                    self._end()
        self.looks += 1
        self._reads += not is_draining or not self._reads
        self._note(site)

    def take(self, is_new: bool) -> None:
        """`event.wait` has an event at once. Those that came with the frame are all handled in it."""
        if is_new:
            self.read(is_turn=False)
        self._is_blocking = True

    def idle(self) -> None:
        """The game can do nothing until time has passed. It may well come back here, so its next show ends no frame."""
        self.has_begun = True
        self._end()
        self._is_blocking = True

    def is_short(self, milliseconds: float) -> bool:
        return milliseconds < _SHORT_SLEEP * self._time.frame_length

    def has_just_shown(self) -> bool:
        return self._closer is not None and not self._reads and not self._is_blocking

    def sleep(self, milliseconds: float) -> None:
        if milliseconds <= 0:
            return self.read_clock(sys._getframe(2))
        if self.is_short(milliseconds):
            return self.wait()
        end = self._time.now + milliseconds - ROUNDING
        while self._time.now < end and self.is_loop():
            self.idle()

    def read_clock(self, caller: FrameType) -> None:
        """Time stands still in a frame, so a loop that waits for the clock would never end."""
        if self.is_holding or get_ident() != self.thread:
            return
        self._clock_reads += 1
        if self._clock_reads % _MOST_CLOCK_READS_IN_A_SPIN:
            return
        line = (caller.f_code.co_filename, caller.f_lineno or 0)
        if line in self._clock_spins or self._clock_reads >= _MOST_CLOCK_READS:
            self._clock_spins.add(line)
            self._clock_reads = 0
            if self.has_begun and self.is_loop():
                self.idle()
            else:
                self._time.skip(self._time.frame_length)
        # Each of a thousand sprites may read the clock too, but hardly in the condition of a `while`.
        elif linecache.getline(*line).lstrip().startswith("while"):
            self._clock_spins.add(line)

    def claim(self) -> bool:
        """The loop is in the first thread that shows or reads."""
        if self.is_holding or self._hold is None:
            return False
        if self._owner is None or (get_ident() != self.thread and not self._owner.is_alive()):
            self._owner, self.thread, self.has_begun = threading.current_thread(), get_ident(), True
        return get_ident() == self.thread

    def _note(self, site: Site) -> None:
        self._seen[site] = (self._shows, self._waits)
        self._clock_reads = 0
        self._clock_spins.clear()

    def _end_at_show(self, site: Site) -> None:
        self._end()
        self._closer = site
        self._note(site)

    def _end(self) -> None:
        self.is_holding = True
        try:
            if self._hold is not None:
                self._hold()
        finally:
            self.is_holding = False
            self._begin()

    def _begin(self) -> None:
        self._was_paced = self._waits > 0
        self._was_driven = self._was_paced or self._reads > 0
        self._reads = self._waits = self._shows = self._clock_reads = 0
        #: The calls of this frame, with the counts of shows and waits at the last of each.
        self._seen: dict[Site, tuple[int, int]] = {}
        #: The show that ended the last frame.
        self._closer: Site | None = None
        self._owes_end = self._is_blocking = False


def _site() -> Site:
    places = []
    frame: FrameType | None = sys._getframe(2)
    while frame is not None:
        code = frame.f_code
        # Not the offset in the bytecode: Python compiles the condition of a `while` twice.
        places += (code.co_filename, frame.f_lineno)
        frame = frame.f_back
    return tuple(places)
