"""The keyboard, as events and as the state that a game polls."""
from __future__ import annotations

import functools
from types import ModuleType
from typing import Any, Callable

from .events import Events
from .frames import Frames
from .gabp import Json
from .held import Held
from .hooks import replace
from .timers import Timers

#: SDL's key code for a key that types nothing is its scancode with this bit.
_NO_CHARACTER = 1 << 30

# Scancodes are USB usage numbers. Those of characters are as on a US keyboard.
_SCANCODES = {
    **{character: 4 + index for index, character in enumerate("abcdefghijklmnopqrstuvwxyz1234567890")},
    **{character: 44 + index for index, character in enumerate(" -=[]\\#;'`,./") if character != "#"},
    **{f"F{number}": 57 + number if number <= 12 else 91 + number for number in range(1, 21)},
    **{f"Numpad{digit}": 89 + index for index, digit in enumerate("1234567890")},
    "Enter": 40, "Escape": 41, "Backspace": 42, "Tab": 43, "CapsLock": 57, "PrintScreen": 70, "ScrollLock": 71,
    "Pause": 72, "Insert": 73, "Home": 74, "PageUp": 75, "Delete": 76, "End": 77, "PageDown": 78, "ArrowRight": 79,
    "ArrowLeft": 80, "ArrowDown": 81, "ArrowUp": 82, "NumLock": 83, "NumpadDivide": 84, "NumpadMultiply": 85,
    "NumpadSubtract": 86, "NumpadAdd": 87, "NumpadEnter": 88, "NumpadDecimal": 99, "Help": 117, "ContextMenu": 118,
    "Clear": 156, "Control": 224, "Shift": 225, "Alt": 226, "Meta": 227, "AltGraph": 230,
}
_CONTROL_CHARACTERS = {"Enter": "\r", "Escape": "\x1b", "Backspace": "\b", "Tab": "\t", "Delete": "\x7f"}
_MODIFIERS = {"Shift": 0x1, "Control": 0x40, "Alt": 0x100, "AltGraph": 0x200, "Meta": 0x400}
_LOCKS = {"NumLock": 0x1000, "CapsLock": 0x2000}


class ScancodeWrapper(tuple):
    """As pygame's: a tuple by scancode, which is indexed by key code."""

    def __new__(cls, keys: dict[int, int]) -> ScancodeWrapper:
        states = [False] * 512
        for scancode in keys.values():
            states[scancode % 512] = True
        self = super().__new__(cls, states)
        self._codes = frozenset(keys)
        return self

    def __getitem__(self, code: Any) -> Any:
        return tuple(self)[code] if isinstance(code, slice) else code in self._codes

    def __reduce__(self) -> Any:
        return ScancodeWrapper, ({code: 0 for code in self._codes},)


@functools.lru_cache(maxsize=16)
def _wrapper(keys: frozenset[tuple[int, int]]) -> ScancodeWrapper:
    return ScancodeWrapper(dict(keys))


class Keyboard:
    def __init__(self, pygame: ModuleType, frames: Frames, events: Events, timers: Timers) -> None:
        self._pygame = pygame
        self._events = events
        self._timers = timers
        self._keys = keys = Held(frames)
        #: By key code.
        self._scancodes: dict[int, int] = {}
        self._mods = 0
        self._takes_text = True
        self._repeating = 0
        key = pygame.key
        replace(key, "get_pressed", lambda real: self._states(keys.poll()) if pygame.display.get_init() else real())
        replace(key, "get_just_pressed", lambda real: self._states(keys.pressed))
        replace(key, "get_just_released", lambda real: self._states(keys.released))
        replace(key, "get_mods", lambda real: self._mods)
        replace(key, "set_mods", lambda real, mods: setattr(self, "_mods", mods))
        replace(key, "get_focused", lambda real: True)
        replace(key, "start_text_input", lambda real: self._take_text(real, True))
        replace(key, "stop_text_input", lambda real: self._take_text(real, False))

    def begin_frame(self) -> None:
        self._keys.begin_frame()

    def apply(self, given: Json) -> None:
        name, is_down, text = given["key"], given["down"], given.get("text") or ""
        scancode = _SCANCODES.get(name, 0)
        character = _CONTROL_CHARACTERS.get(name, name)
        code = ord(character.lower()[0]) if len(character) == 1 else scancode | _NO_CHARACTER
        bit = _MODIFIERS.get(name, 0)
        self._mods = (self._mods | bit) ^ _LOCKS.get(name, 0) if is_down else self._mods & ~bit
        self._set(code, scancode, is_down)
        unicode = text or _CONTROL_CHARACTERS.get("Enter" if name == "NumpadEnter" else name, "")
        if not unicode and len(name) == 1:
            is_control = self._mods & _MODIFIERS["Control"] and "a" <= name <= "z"
            unicode = chr(code - 96) if is_control else name.upper() if self._mods & _MODIFIERS["Shift"] else name

        def send(kind: str) -> None:
            self._events.add(kind, unicode=unicode, key=code, mod=self._mods, scancode=scancode, window=None)

        def repeat(at: float) -> None:
            delay, interval = self._pygame.key.get_repeat() if self._pygame.display.get_init() else (0, 0)
            if delay > 0:
                send("KEYDOWN")
                self._timers.set("key", at + (interval or delay), repeat)

        send("KEYDOWN" if is_down else "KEYUP")
        if is_down and text.isprintable() and text and self._takes_text:
            self._events.add("TEXTINPUT", text=text, window=None)
        if is_down or code == self._repeating:
            self._timers.cancel("key")
        if is_down and self._pygame.display.get_init() and self._pygame.key.get_repeat()[0] > 0:
            self._repeating = code
            self._timers.after("key", self._pygame.key.get_repeat()[0], repeat)

    def follow(self, event: Any) -> None:
        """Keeps the state in step with a person's own input."""
        if event.type in (self._pygame.KEYDOWN, self._pygame.KEYUP):
            self._mods = event.mod
            self._set(event.key, event.scancode, event.type == self._pygame.KEYDOWN)

    def _set(self, code: int, scancode: int, is_down: bool) -> None:
        self._scancodes[code] = scancode
        self._keys.set(code, is_down)

    def _states(self, codes: set[int]) -> ScancodeWrapper:
        return _wrapper(frozenset((code, self._scancodes[code]) for code in codes))

    def _take_text(self, real: Callable[[], None], takes_text: bool) -> None:
        real()
        self._takes_text = takes_text
