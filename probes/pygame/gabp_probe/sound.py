"""Makes sounds last by the game's time, for games that ask whether one is over, or wait for its event.

They are still played in real time. Without this, a fast run would also find every channel busy.
"""
from __future__ import annotations

import math
import os
import sys
from types import ModuleType
from typing import Any, Callable

from .events import Events
from .frames import Frames
from .game_time import ROUNDING, GameTime
from .hooks import before, replace, replace_method
from .timers import Timers


class _Track:
    """What one channel, or the music, is playing."""

    def __init__(self, time: GameTime, timers: Timers, on_end: Callable[[], None]) -> None:
        self.is_busy = False
        self._time = time
        self._timers = timers
        self._on_end = on_end
        self._start = 0.0
        self._length = math.inf
        self.paused_at: float | None = None

    @property
    def position(self) -> float:
        return (self._time.now if self.paused_at is None else self.paused_at) - self._start

    @property
    def is_over(self) -> bool:
        return self.position > self._length

    def play(self) -> None:
        self.forget()
        self.is_busy, self._start, self._length = True, self._time.now, math.inf

    def limit(self, length: float) -> None:
        self._length = min(self._length, length)
        if self.is_busy and self.paused_at is None:
            self._timers.set(self, self._start + max(self._length, 1), lambda at: self.stop())

    def fade(self, milliseconds: float) -> None:
        self.limit(self.position + milliseconds)

    def pause(self) -> None:
        if self.is_busy and self.paused_at is None:
            self.paused_at = self._time.now
            self._timers.cancel(self)

    def unpause(self) -> None:
        if self.paused_at is not None:
            self._start, self.paused_at = self._time.now - self.position, None
            self.limit(math.inf)

    def stop(self) -> None:
        if self.is_busy:
            self.forget()
            self._on_end()

    def forget(self) -> None:
        self.is_busy, self.paused_at = False, None
        self._timers.cancel(self)


def install(pygame: ModuleType, time: GameTime, frames: Frames, timers: Timers, events: Events) -> None:
    mixer = vars(pygame).get("mixer")
    if not isinstance(mixer, ModuleType):
        return

    def ask(answer: Callable[[], Any]) -> Any:
        # A game may spin until a sound is over.
        frames.read_clock(sys._getframe(2))
        return answer()

    def post(kind: int, **parts: Any) -> None:
        if kind:
            events.put(pygame.event.Event(kind, parts))

    def new_track(on_end: Callable[[], None]) -> _Track:
        return _Track(time, timers, on_end)

    for forget in (_install_channels(mixer, new_track, ask, post), _install_music(mixer, new_track, ask, post)):
        before(pygame, "quit", forget)
        before(mixer, "quit", forget)


def _install_channels(mixer: Any, new_track: Any, ask: Any, post: Any) -> Callable[[], None]:
    real_channel = mixer.Channel
    slots: dict[int, Slot] = {}
    reserved = 0

    class Slot:
        def __init__(self, number: int) -> None:
            self.number = number
            self.sound = self.queued = None
            self.event = 0
            self.track: _Track = new_track(self.end)

        def play(self, sound: Any, loops: int = 0, maxtime: int = -1, fade_ms: int = 0) -> None:
            real_channel(self.number).play(sound, loops, maxtime, fade_ms)
            self.queued = None
            self.track.stop()
            self.sound = sound
            self.track.play()
            self.track.limit(math.inf if loops < 0 else sound.get_length() * 1000 * (loops + 1))
            self.track.limit(maxtime if maxtime > 0 else math.inf)

        def end(self) -> None:
            self.sound = None
            post(self.event, code=self.number)
            if self.queued is not None:
                self.play(self.queued)

    class Channel:
        def __init__(self, id: int) -> None:
            self.__real = real_channel(id)
            self.__slot = slots.get(id) or slots.setdefault(id, Slot(id))

        def __getattr__(self, name: str) -> Any:
            return getattr(self.__real, name)

        def play(self, Sound: Any, *args: Any, **named: Any) -> None:
            self.__slot.play(Sound, *args, **named)

        def queue(self, sound: Any) -> None:
            if self.__slot.track.is_busy:
                self.__slot.queued = sound
            else:
                self.__slot.play(sound)

        def get_busy(self) -> bool:
            return ask(lambda: self.__slot.track.is_busy)

        def get_sound(self) -> Any:
            return self.__slot.sound

        def get_queue(self) -> Any:
            return self.__slot.queued

        def set_endevent(self, type: int = 0) -> None:
            self.__slot.event = type

        def get_endevent(self) -> int:
            return self.__slot.event

    def on_channel(name: str, action: Callable[..., None]) -> None:
        def method(self: Any, *args: Any) -> None:
            getattr(self._Channel__real, name)(*args)
            action(self._Channel__slot.track, *args)

        setattr(Channel, name, method)

    def on_all(action: Callable[..., None], real: Callable[..., None], *args: Any) -> None:
        real(*args)
        for slot in list(slots.values()):
            action(slot.track, *args)

    def on_sound(action: Callable[..., None], real: Callable[..., None], sound: Any, *args: Any) -> None:
        real(sound, *args)
        for slot in [slot for slot in slots.values() if slot.sound is sound]:
            action(slot.track, *args)

    def free(first: int) -> Channel | None:
        numbers = range(first, mixer.get_num_channels())
        return next((Channel(it) for it in numbers if it not in slots or not slots[it].track.is_busy), None)

    def find_channel(real: Any, force: bool = False) -> Channel | None:
        found = free(0)
        if found is None and force and slots:
            return Channel(max(slots.values(), key=lambda slot: slot.track.position).number)
        return found

    def play(real: Any, sound: Any, *args: Any, **named: Any) -> Channel | None:
        channel = free(reserved)
        if channel is not None:
            channel.play(sound, *args, **named)
            channel.set_volume(1.0)
        return channel

    def set_reserved(real: Callable[[int], Any], count: int) -> Any:
        nonlocal reserved
        reserved = count
        return real(count)

    actions = {"stop": _Track.stop, "fadeout": _Track.fade, "pause": _Track.pause, "unpause": _Track.unpause}
    for name, action in actions.items():
        on_channel(name, action)
        replace(mixer, name, lambda *args, action=action: on_all(action, *args))
        replace_method(mixer.Sound, name, lambda *args, action=action: on_sound(action, *args))
    mixer.Channel = mixer.ChannelType = Channel
    replace(mixer, "get_busy", lambda real: ask(lambda: any(slot.track.is_busy for slot in slots.values())))
    replace(mixer, "find_channel", find_channel)
    replace(mixer, "set_reserved", set_reserved)
    replace_method(mixer.Sound, "play", play)
    replace_method(mixer.Sound, "get_num_channels", lambda real, sound: sum(it.sound is sound for it in slots.values()))

    def forget() -> None:
        while slots:
            slots.popitem()[1].track.forget()

    return forget


def _install_music(mixer: Any, new_track: Any, ask: Any, post: Any) -> Callable[[], None]:
    music = mixer.music
    lengths: dict[Any, float] = {}
    file = queued = None
    event = 0
    #: The loops and the start of what plays, until its length is needed: only decoding all of it tells that.
    unmeasured: tuple[int, float] | None = None
    real_busy = music.get_busy

    def end() -> None:
        nonlocal queued
        post(event)
        if queued is not None:
            (name, loops), queued = queued, None
            music.load(name)
            music.play(loops)

    track: _Track = new_track(end)

    def measure() -> None:
        nonlocal unmeasured
        if unmeasured is not None and track.is_busy:
            (loops, start), unmeasured = unmeasured, None
            if file not in lengths:
                lengths[file] = _length_of(mixer, file)
            track.limit(lengths[file] * (loops + 1) - start * 1000)

    def load(real: Callable[..., None], filename: Any, *args: Any, **named: Any) -> None:
        nonlocal file, queued
        real(filename, *args, **named)
        track.forget()
        queued = None
        name = filename if isinstance(filename, (str, os.PathLike)) else getattr(filename, "name", None)
        file = os.path.abspath(name) if isinstance(name, (str, os.PathLike)) else None

    def play(real: Callable[..., None], loops: int = 0, start: float = 0.0, fade_ms: int = 0) -> None:
        nonlocal unmeasured
        real(loops, start, fade_ms)
        track.play()
        unmeasured = None if loops < 0 else (loops, start)
        if event or queued:
            measure()

    def queue(real: Any, filename: Any, namehint: str = "", loops: int = 0) -> None:
        nonlocal queued
        queued = (filename, loops)
        measure()

    def set_endevent(real: Any, type: int = 0) -> None:
        nonlocal event
        event = type
        measure()

    def get_busy() -> bool:
        measure()
        is_unknown = lengths.get(file) == math.inf and track.paused_at is None
        if track.is_over or (is_unknown and not real_busy()):
            track.stop()
        return track.is_busy and track.paused_at is None

    def stop(real: Callable[[], None]) -> None:
        nonlocal queued
        real()
        queued = None
        track.stop()

    def fadeout(real: Callable[[int], None], time: int) -> None:
        nonlocal queued
        # SDL_mixer sleeps in the next `play` until a fade is over, so the sound stops at once.
        real(0)
        queued = None
        track.fade(time)

    for name, hook in (("load", load), ("play", play), ("queue", queue), ("set_endevent", set_endevent)):
        replace(music, name, hook)
    replace(music, "stop", stop)
    replace(music, "fadeout", fadeout)
    replace(music, "get_endevent", lambda real: event)
    replace(music, "get_busy", lambda real: ask(get_busy))
    replace(music, "get_pos", lambda real: ask(lambda: int(track.position + ROUNDING) if track.is_busy else -1))
    before(music, "pause", track.pause)
    before(music, "unpause", track.unpause)
    before(music, "unload", track.forget)
    return track.forget


def _length_of(mixer: Any, file: Any) -> float:
    """In milliseconds. Infinite for what only the music player can read, which then says itself when it is over."""
    try:
        return mixer.Sound(file).get_length() * 1000
    except Exception:
        return math.inf
