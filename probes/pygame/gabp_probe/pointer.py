"""The mouse, as events and as the state that a game polls."""
from __future__ import annotations

from types import ModuleType
from typing import Any, Callable

from .events import Events
from .frames import Frames
from .gabp import Json
from .held import Held
from .hooks import replace

_BUTTONS = {"left": 1, "middle": 2, "right": 3}
_WHEEL_UP, _WHEEL_DOWN = 4, 5
#: The numbers in events of the buttons that `get_pressed` lists.
_POLLED = (1, 2, 3, 6, 7)


class Pointer:
    def __init__(
        self, pygame: ModuleType, frames: Frames, events: Events, size: Callable[[], tuple[int, int]], is_realtime: bool
    ) -> None:
        self._pygame = pygame
        self._events = events
        self._size = size
        self._is_realtime = is_realtime
        self._at = self._moved = (0, 0)
        self._buttons = buttons = Held(frames)
        self._is_grabbed = False
        mouse = pygame.mouse
        replace(mouse, "get_pos", lambda real, *args, **named: self._at)
        replace(mouse, "get_rel", self._get_rel)
        replace(mouse, "set_pos", self._set_pos)
        replace(mouse, "get_focused", lambda real: True)
        replace(mouse, "get_pressed", lambda real, num_buttons=3, **named: _states(buttons.poll())[:num_buttons])
        replace(mouse, "get_just_pressed", lambda real: _states(buttons.pressed))
        replace(mouse, "get_just_released", lambda real: _states(buttons.released))
        # SDL grants a grab only to a window that really has the focus.
        replace(pygame.event, "set_grab", self._set_grab)
        replace(pygame.event, "get_grab", lambda real: self._is_grabbed)

    def describe(self) -> Json:
        mouse = self._pygame.mouse
        is_taken = self._pygame.display.get_init() and (
            (self._is_grabbed and not mouse.get_visible()) or getattr(mouse, "get_relative_mode", bool)()
        )
        return {"isPointerTaken": bool(is_taken)}

    def begin_frame(self) -> None:
        self._buttons.begin_frame()

    def apply(self, given: Json) -> None:
        kind = given["type"]
        if kind in ("move", "moveBy"):
            x, y = round(given["x"]), round(given["y"])
            by = (x, y) if kind == "moveBy" else (x - self._at[0], y - self._at[1])
            self._move((self._at[0] + by[0], self._at[1] + by[1]), by)
        elif kind == "button":
            self._buttons.set(_BUTTONS[given["button"]], given["down"])
            self._send_button(_BUTTONS[given["button"]], given["down"], given.get("clicks", 1))
        elif kind == "wheel":
            up = -1 if given["notches"] > 0 else 1
            for _ in range(abs(given["notches"])):
                for is_down in (True, False):
                    self._send_button(_WHEEL_UP if up > 0 else _WHEEL_DOWN, is_down, 1)
                precise = {"precise_x": 0.0, "precise_y": float(up)}
                self._events.add("MOUSEWHEEL", flipped=False, x=0, y=up, **precise, which=0, touch=False, window=None)

    def follow(self, event: Any) -> None:
        """Keeps the state in step with a person's own input."""
        pygame = self._pygame
        if event.type == pygame.MOUSEMOTION:
            self._at, self._moved = event.pos, (self._moved[0] + event.rel[0], self._moved[1] + event.rel[1])
        elif event.type in (pygame.MOUSEBUTTONDOWN, pygame.MOUSEBUTTONUP):
            self._buttons.set(event.button, event.type == pygame.MOUSEBUTTONDOWN)

    def _move(self, to: tuple[int, int], by: tuple[int, int]) -> None:
        width, height = self._size()
        self._at = (max(0, min(to[0], width - 1)), max(0, min(to[1], height - 1)))
        self._moved = (self._moved[0] + by[0], self._moved[1] + by[1])
        buttons = tuple(map(int, _states(self._buttons.down)[:3]))
        self._events.add("MOUSEMOTION", pos=self._at, rel=by, buttons=buttons, touch=False, window=None)

    def _send_button(self, button: int, is_down: bool, clicks: int) -> None:
        kind = "MOUSEBUTTONDOWN" if is_down else "MOUSEBUTTONUP"
        self._events.add(kind, pos=self._at, button=button, clicks=clicks, touch=False, window=None)

    def _get_rel(self, real: Callable[[], Any]) -> tuple[int, int]:
        moved, self._moved = self._moved, (0, 0)
        return moved

    def _set_pos(self, real: Callable[..., None], *point: Any) -> None:
        x, y = point[0] if len(point) == 1 else point
        if self._is_realtime:
            real(*point)
        if (int(x), int(y)) != self._at:
            self._move((int(x), int(y)), (0, 0))

    def _set_grab(self, real: Callable[[Any], None], is_grabbed: Any) -> None:
        if self._is_realtime:
            real(is_grabbed)
        self._is_grabbed = bool(is_grabbed)


def _states(buttons: set[int]) -> tuple[bool, ...]:
    return tuple(button in buttons for button in _POLLED)
