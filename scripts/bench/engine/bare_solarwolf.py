"""SolarWolf with no probe and no cap on its frames. games.ts says what a bare game does."""
import os
import runpy
import sys
import time

import pygame

GAP, LEAD, FRAMES = map(int, os.environ["BARE"].split())


def frames():
    while type(sys.modules["game"].handler).__name__ != "GamePlay":
        for kind in (pygame.KEYDOWN, pygame.KEYUP):
            pygame.event.post(pygame.event.Event(kind, key=pygame.K_RETURN, mod=0, unicode="\r"))
        yield from range(GAP)
    yield from range(LEAD)
    began = time.perf_counter()
    yield from range(FRAMES)
    print("bare rate", FRAMES / (time.perf_counter() - began), flush=True)
    os._exit(0)


class Clock:
    frames = frames()

    def tick(self, fps):
        next(self.frames)
        return 1000 // fps

    def get_fps(self):
        return 40.0


pygame.time.Clock = Clock
runpy.run_path(os.path.join(os.path.dirname(__file__), "solarwolf.py"))
