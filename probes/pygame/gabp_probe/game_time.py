"""The time that all of the game's clocks show."""
from __future__ import annotations

from time import monotonic as real_seconds

#: Milliseconds by which sums of frames may be off.
ROUNDING = 1e-6
#: A Python that has not imported pygame by then is a launcher or a server, and needs a clock that runs.
_LONGEST_START_SECONDS = 10
_DEFAULT_FPS = 60
_SLOWEST_KEPT_FPS = 20


class GameTime:
    def __init__(self, fps: float | None) -> None:
        self.frame = 0
        #: Milliseconds since frame 0, as the host counts them.
        self.now = 0.0
        self.fps = fps or _DEFAULT_FPS
        self._is_fixed = fps is not None
        self._slept = 0.0
        # Counting from the last change of the rate keeps rounding errors from adding up.
        self._since = (0, 0.0)
        self._start = 0.0
        self._was_read = False
        self._was_paced = False
        self._unpaced = 0
        #: From when the clock runs by itself.
        self._real_start: float | None = real_seconds() + _LONGEST_START_SECONDS

    @property
    def frame_length(self) -> float:
        return 1000 / self.fps

    def read(self) -> float:
        """Milliseconds since Python started, for the game."""
        self._was_read = True
        return self.now + self._slept + (0 if self._real_start is None else self._run())

    def advance(self) -> None:
        self._unpaced = 0 if self._was_paced else self._unpaced + 1
        # The rate of a transition or a pause must not outlast it, in a loop that has no tick.
        if self._unpaced > 2 and not self._is_fixed and not _SLOWEST_KEPT_FPS <= self.fps <= _DEFAULT_FPS:
            self.fps, self._since = _DEFAULT_FPS, (self.frame, self.now)
        self.frame += 1
        self._start = self.now
        self._was_read = self._was_paced = False
        frame, then = self._since
        self.now = then + (self.frame - frame) * 1000 / self.fps

    def pace(self, fps: float) -> None:
        """Takes the argument of `Clock.tick`. Of several in one frame the slowest counts, as it would."""
        was_paced, self._was_paced = self._was_paced, True
        if fps == self.fps or self._is_fixed or (was_paced and fps > self.fps):
            return
        self.fps = fps
        end = self._start + 1000 / fps
        # The frame that is running gets the new length too, unless the game would see its clock go back.
        if self.frame > 0 and (end > self.now or not self._was_read):
            self.now, self._since = end, (self.frame - 1, self._start)
        else:
            self._since = (self.frame, self.now)

    def skip(self, milliseconds: float) -> None:
        """Lets time pass where there are no frames, as in a launcher."""
        if not self._run():
            self._slept += milliseconds

    def go_by_frames(self) -> None:
        self._slept, self._real_start = self._slept + self._run(), None

    def run_by_itself(self) -> None:
        self._real_start = real_seconds()

    def _run(self) -> float:
        return 0 if self._real_start is None else max(0, real_seconds() - self._real_start) * 1000
