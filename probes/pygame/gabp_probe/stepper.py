"""Holds the game between two frames, and answers the host there."""
from __future__ import annotations

from time import monotonic, sleep
from types import ModuleType
from typing import Any, Callable

from . import editing, paths, sound, tree, values
from .events import Events
from .frames import Frames
from .gabp import Call, Json
from .game_time import ROUNDING, GameTime
from .keyboard import Keyboard
from .link import Link, flush_output
from .picture import Picture
from .pointer import Pointer
from .threads import Threads
from .timers import Timers

#: How often the window's events are taken while the game is held.
_PUMP_SECONDS = 0.05
#: The game time in which a game that is asked to quit may do so without steps.
_QUIT_MILLISECONDS = 5000


class Stepper:
    def __init__(self, pygame: ModuleType, settings: Json, link: Link, time: GameTime, frames: Frames) -> None:
        self._link = link
        self._time = time
        self._is_realtime = bool(settings.get("realtime"))
        self._pygame = pygame
        self._events = Events(pygame, time, frames)
        self._timers = Timers(pygame, time, frames, self._events)
        self._keyboard = Keyboard(pygame, frames, self._events, self._timers)
        self._picture = Picture(pygame, settings["folder"], time, frames, self._events, self._is_last_frame)
        self._pointer = Pointer(pygame, frames, self._events, self._picture.size, self._is_realtime)
        self._threads = Threads(link, time, frames, settings["hang"])
        sound.install(pygame, time, frames, self._timers, self._events)
        self._step: Call | None = None
        self._watch: list[str] = []
        self._last_frame = self._until = self._deadline = self._free_until = 0.0
        self._is_over = True
        self._persons_input: list[Any] = []
        values.hide(settings["token"])
        self._tools: dict[str, Callable[[Json], Json]] = {
            "step": lambda given: self._progress(given.get("watch") or []),
            "look": lambda given: {**self._picture.look(given.get("picture", True)), **self._pointer.describe()},
            "get": lambda given: values.result(paths.find(given["path"]).value),
            "tree": lambda given: tree.list_nodes(given.get("path"), given.get("depth"), given.get("match")),
            "set": lambda given: editing.assign(given["path"], given.get("value")),
            "call": lambda given: editing.call(given["path"], given.get("args") or []),
            "eval": lambda given: editing.evaluate(given["code"]),
        }

    def hold(self) -> None:
        inputs = self._serve() if self._is_last_frame() else ()
        self._threads.pace()
        self._time.advance()
        self._keyboard.begin_frame()
        self._pointer.begin_frame()
        self._take_real_events()
        while self._persons_input:
            self._pass_on(self._persons_input.pop(0))
        for given in inputs:
            self._apply(given)
        self._timers.fire()
        self._events.begin_frame()

    def _is_last_frame(self) -> bool:
        time = self._time
        if not self._is_over:
            self._is_over = time.frame >= self._last_frame or time.now >= self._until or monotonic() >= self._deadline
        return self._is_over

    def _serve(self) -> list[Json]:
        """Answers until a step needs a frame, and returns that step's inputs."""
        link = self._link
        if self._step is not None:
            step, self._step = self._step, None
            link.answer(step, self._progress(self._watch))
        while link.is_open:
            is_free = self._time.now < self._free_until
            request = link.next_request(0 if is_free else _PUMP_SECONDS)
            if request is None:
                if is_free:
                    return []
                self._take_real_events()
            elif request[0] == "step" and self._begin_step(*request[1:]):
                return request[1].get("inputs") or []
            else:
                self._answer(*request)
        self._is_realtime = True
        sleep(self._time.frame_length / 1000)
        return []

    def _begin_step(self, given: Json, call: Call) -> bool:
        time, never = self._time, float("inf")
        frames, until = given.get("frames"), given.get("until")
        self._until = never if until is None else until - ROUNDING
        self._last_frame = time.frame + frames if frames is not None else never if until is not None else 0
        if time.frame >= self._last_frame or time.now >= self._until:
            return False
        self._deadline = monotonic() + given.get("budget", never) / 1000
        self._step, self._watch, self._is_over = call, given.get("watch") or [], False
        return True

    def _answer(self, name: str, given: Json, call: Call) -> None:
        try:
            self._link.answer(call, self._tools[name](given))
        except paths.Missing as missing:
            self._link.answer(call, {"missing": missing.describe()})
        except values.Refusal as refusal:
            self._link.refuse(call, str(refusal))
        except Exception as error:
            self._link.refuse(call, values.clean(f"{type(error).__name__}: {error}"))

    def _progress(self, watch: list[str]) -> Json:
        flush_output()
        return {"frame": self._time.frame, "time": self._time.now, "watch": paths.read_all(watch)}

    def _apply(self, given: Json) -> None:
        if given["type"] == "key":
            self._keyboard.apply(given)
        elif given["type"] == "close":
            self._events.add("WINDOWCLOSE", window=None)
            self._events.add("QUIT")
        else:
            self._pointer.apply(given)

    def _take_real_events(self) -> None:
        pygame = self._pygame
        for event in self._events.take_real():
            # SDL makes this event of SIGTERM too.
            if event.type == pygame.QUIT:
                self._free_until = self._time.now + _QUIT_MILLISECONDS
                self._persons_input.append(event)
            elif event.type >= pygame.USEREVENT or (self._is_realtime and not self._events.is_about_focus(event)):
                self._persons_input.append(event)

    def _pass_on(self, event: Any) -> None:
        self._keyboard.follow(event)
        self._pointer.follow(event)
        self._events.put(event)
