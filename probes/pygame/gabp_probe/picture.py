"""What the game shows, by whichever of pygame's ways."""
from __future__ import annotations

import ctypes
import os
import sys
from time import monotonic
from types import ModuleType
from typing import Any, Callable

from .events import Events
from .frames import Frames
from .gabp import Json
from .game_time import GameTime
from .hooks import after_import, replace, replace_method

_PRESENT_SECONDS = 1 / 30
_GL_LIBRARIES = {"win32": "opengl32", "darwin": "/System/Library/Frameworks/OpenGL.framework/OpenGL"}
_GL_FRONT, _GL_BACK, _GL_READ_BUFFER, _GL_RGBA, _GL_UNSIGNED_BYTE = 0x404, 0x405, 0xC02, 0x1908, 0x1401


class Picture:
    def __init__(
        self,
        pygame: ModuleType,
        folder: str,
        time: GameTime,
        frames: Frames,
        events: Events,
        is_last_frame: Callable[[], bool],
    ) -> None:
        self._pygame = pygame
        self._file = os.path.join(folder, "picture")
        self._time = time
        self._frames = frames
        self._events = events
        self._is_last_frame = is_last_frame
        #: A copy of what was shown last, if one was made.
        self._kept: Any = None
        self._shown_at = 0
        self._gl: Any = None
        self._is_gl = self._is_behind = False
        self._present_at = 0.0
        self._flip = pygame.display.flip
        #: Copies what the game has drawn. It is told whether that has been shown already.
        self._capture: Callable[[bool], Any] = self._capture_display
        self._hooked: set[type] = set()
        replace(pygame.display, "set_mode", self._set_mode)
        replace(pygame.display, "flip", self._update)
        replace(pygame.display, "update", self._update)
        replace(pygame.display, "get_active", lambda real: real() or pygame.display.get_surface() is not None)
        self._hook_windows(pygame)
        after_import("pygame._sdl2.video", self._hook_windows)

    def size(self) -> tuple[int, int]:
        surface = self._pygame.display.get_surface() or self._last()
        return (0, 0) if surface is None else surface.get_size()

    def look(self, wants_picture: bool) -> Json:
        surface = self._last()
        if surface is None:
            return {"width": 0, "height": 0, "isDrawn": False}
        if wants_picture:
            image = self._pygame.image
            with open(self._file, "wb") as file:
                file.write((getattr(image, "tobytes", None) or image.tostring)(surface, "RGBX"))
        return {"width": surface.get_width(), "height": surface.get_height(), "isDrawn": True}

    def _last(self) -> Any:
        return self._capture(True) if self._kept is None else self._kept

    def _set_mode(self, real: Callable[..., Any], *args: Any, **named: Any) -> Any:
        is_first = self._pygame.display.get_surface() is None
        named.pop("vsync", None)
        surface = real(*args[:4], **named)
        self._kept, self._capture = None, self._capture_display
        # The surface's own flags say OPENGL for SCALED too.
        self._is_gl = bool((args[1] if len(args) > 1 else named.get("flags", 0)) & self._pygame.OPENGL)
        self._frames.has_begun = True
        if is_first:
            self._events.announce_window()
        return surface

    def _update(self, real: Callable[..., None], *args: Any, **named: Any) -> None:
        # A list has all that has changed, and one rectangle may be one of many.
        is_partial = bool(args) and not isinstance(args[0], list)
        self._show(lambda: self._present(real, args, named), self._capture_display, is_partial)

    def _present(self, real: Callable[..., None], args: Any, named: Any) -> None:
        """Most of a frame's time goes into updating the window, so a long step does that only as often as eyes need."""
        if self._is_gl or self._pygame.display.get_surface() is None:
            real(*args, **named)
        elif not self._is_last_frame() and monotonic() < self._present_at:
            self._is_behind = True
        else:
            if self._is_behind:
                self._flip()
            else:
                real(*args, **named)
            self._is_behind, self._present_at = False, monotonic() + _PRESENT_SECONDS

    def _show(self, show: Callable[[], None], capture: Callable[[bool], Any], is_partial: bool = False) -> None:
        # The game may draw on before it is held. A copy at every frame would cost more than many a frame does.
        is_seldom = self._time.frame > self._shown_at + 1
        is_needed = not is_partial and (is_seldom or self._is_last_frame())
        self._kept = capture(False) if is_needed else None
        self._capture, self._shown_at = capture, self._time.frame
        show()
        self._frames.show(is_partial)

    def _capture_display(self, is_shown: bool) -> Any:
        surface = self._pygame.display.get_surface()
        if surface is not None and self._is_gl:
            return self._capture_gl(surface.get_size(), is_shown)
        return surface if surface is None or is_shown else surface.copy()

    def _capture_gl(self, size: tuple[int, int], is_shown: bool) -> Any:
        gl = self._gl = self._gl or ctypes.CDLL(_GL_LIBRARIES.get(sys.platform, "libGL.so.1"))
        pixels, source = ctypes.create_string_buffer(size[0] * size[1] * 4), ctypes.c_int()
        gl.glGetIntegerv(_GL_READ_BUFFER, ctypes.byref(source))
        turns = is_shown and source.value == _GL_BACK
        if turns:
            gl.glReadBuffer(_GL_FRONT)
        gl.glReadPixels(0, 0, *size, _GL_RGBA, _GL_UNSIGNED_BYTE, pixels)
        if turns:
            gl.glReadBuffer(_GL_BACK)
        return self._pygame.transform.flip(self._pygame.image.frombuffer(pixels.raw, size, "RGBX"), False, True)

    def _hook_windows(self, module: ModuleType) -> None:
        def flip(real: Callable[[Any], None], window: Any) -> None:
            def capture(is_shown: bool) -> Any:
                is_gl = getattr(window, "opengl", False)
                return self._capture_gl(window.size, is_shown) if is_gl else window.get_surface().copy()

            self._show(lambda: real(window), capture)

        def present(real: Callable[[Any], None], renderer: Any) -> None:
            self._show(lambda: real(renderer), lambda is_shown: renderer.to_surface())

        for name, method, hook in (("Window", "flip", flip), ("Renderer", "present", present)):
            kind = vars(module).get(name)
            if isinstance(kind, type) and kind not in self._hooked:
                self._hooked.add(kind)
                replace_method(kind, method, hook)
