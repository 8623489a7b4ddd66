"""The keys or buttons that are down, for a game that polls them."""
from __future__ import annotations

from .frames import Frames


class Held:
    """A tap that falls within one sleep, as of a loop with `delay(100)`, stays down for the game's next turn."""

    def __init__(self, frames: Frames) -> None:
        self.down: set[int] = set()
        self.pressed: set[int] = set()
        self.released: set[int] = set()
        self._frames = frames
        #: The count of the game's looks at its input when each went down.
        self._since: dict[int, int] = {}
        self._lingering: set[int] = set()

    def begin_frame(self) -> None:
        self.pressed.clear()
        self.released.clear()
        for code in [code for code in self._lingering if self._since[code] < self._frames.looks]:
            self._lingering.remove(code)
            self.down.discard(code)

    def poll(self) -> set[int]:
        self._frames.looks += self._frames.is_loop()
        return self.down

    def set(self, code: int, is_down: bool) -> None:
        (self.pressed if is_down else self.released).add(code)
        if is_down:
            self._since[code] = self._frames.looks
            self._lingering.discard(code)
            self.down.add(code)
        elif self._since.get(code) == self._frames.looks:
            self._lingering.add(code)
        else:
            self.down.discard(code)
