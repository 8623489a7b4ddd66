"""Puts the probe together. Every Python of a launch runs this, and the one that imports pygame is the game."""
from __future__ import annotations

import json
import os
import sys
from types import ModuleType

from . import clocks, errors, seeds
from .frames import Frames
from .game_time import GameTime
from .hooks import after_import, before
from .link import Link


def start() -> None:
    settings = json.loads(os.environ["GABP_PROBE"])
    time = GameTime(settings.get("fps"))
    frames = Frames(time)
    link = Link(settings)
    # A game may read the clock and draw numbers before it imports pygame.
    clocks.install(time, frames, settings["epoch"], settings["seed"])
    seeds.install(settings["seed"])
    # Launchers try `python -c "import pygame"` to see whether it is there.
    is_one_liner = getattr(sys, "argv", [])[:1] == ["-c"]
    watcher = errors.ErrorWatcher(link, time, may_connect=not is_one_liner)

    def enter(pygame: ModuleType) -> None:
        from .stepper import Stepper

        stepper = Stepper(pygame, settings, link, time, frames)
        before(pygame, "quit", watcher.report_printed)

        def connect() -> None:
            if link.open():
                time.go_by_frames()
                errors.watch_for_hangs(link, time, frames, settings["hang"])
                frames.start(stepper.hold)

        if is_one_liner:
            before(pygame.display, "set_mode", connect)
        else:
            connect()

    after_import("pygame", enter)
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=lambda: _leave_fork(link, time, frames))


def _leave_fork(link: Link, time: GameTime, frames: Frames) -> None:
    """A copy of the game shares its socket, and has nobody to move its clock."""
    if link.was_opened:
        link.abandon()
        frames.stop()
        time.run_by_itself()
