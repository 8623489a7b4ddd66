"""A gabp-host adapter for Python 3.8 and later. Copy this file into your game; it has no dependencies. MIT licence.

    adapter = Adapter("mygame")
    adapter.tool("player/heal", {"description": "Heal.", "params": {"amount": "integer"}}, heal)
    adapter.poll()  # once a frame

Use it from one thread.
"""
from __future__ import annotations

import json
import os
import queue
import selectors
import socket
import sys
import threading
import time
import traceback
from typing import Any, Callable, Dict

Json = Dict[str, Any]

_PREFIX = "@gabp "
_RETRY_SECONDS = 0.5
_CHUNK = 1 << 16
_MOST_UNSENT = 64 << 20


class Call:
    """One call of a tool. Its handler's return value is the answer, unless it calls `defer`."""

    def __init__(self, adapter: Adapter, number: int) -> None:
        #: True once nobody waits for the answer any more.
        self.cancelled = False
        self._adapter = adapter
        self._id = number
        self._is_deferred = False

    def defer(self) -> None:
        """Keeps the call open after its handler returns, until `finish` or `fail`."""
        self._is_deferred = True

    def progress(self, progress: float, total: float | None = None, message: str | None = None) -> None:
        if self._is_open():
            self._adapter._tell(type="progress", id=self._id, progress=progress, total=total, message=message)

    def finish(self, result: Any = None) -> None:
        try:
            line = _encode(type="result", id=self._id, result=result)
        except Exception as error:
            self.fail(f"the result cannot be JSON: {error}")
        else:
            self._answer(line)

    def fail(self, message: str) -> None:
        self._answer(_encode(type="error", id=self._id, message=str(message)))

    def _is_open(self) -> bool:
        return self._adapter._calls.get(self._id) is self

    def _answer(self, line: str) -> None:
        if self._is_open():
            del self._adapter._calls[self._id]
            self._adapter._send(line)


class Adapter:
    """The game's end of the link. `port` and `token` default to the host's variables, then to its bridge file."""

    def __init__(
        self, name: str, *, port: int | None = None, token: str | None = None, bridge_file: str | None = None
    ) -> None:
        #: If set, the adapter reads stdin on any link, and `poll` passes on the lines that are not the host's.
        self.on_line: Callable[[str], object] | None = None
        self._name = name
        self._port = port or int(os.environ.get("GABP_ADAPTER_PORT") or 0)
        self._token = token or os.environ.get("GABP_ADAPTER_TOKEN")
        self._bridge_file = bridge_file
        self._uses_stdio = not self._port and bool(os.environ.get("GABP_ADAPTER_STDIO"))
        self._specs: dict[str, Json] = {}
        self._handlers: dict[str, Callable[[Json, Call], Any]] = {}
        self._channels: list[str] = []
        self._state: Json = {}
        self._calls: dict[int, Call] = {}
        self._link: _Stdio | _Socket | None = None
        self._console: _Stdio | None = None
        self._unsent_attention = ""
        self._warned: set[str] = set()
        self._next_try = 0.0
        self._needs_hello = True
        self._has_greeted = False
        self._is_closed = False

    def tool(self, name: str, spec: Json, handler: Callable[[Json, Call], Any]) -> None:
        """Offers a tool. `spec` has `description`, and `params` or `inputSchema`."""
        self._specs[name] = json.loads(json.dumps({**spec, "name": name}, allow_nan=False))
        self._handlers[name] = handler
        self._needs_hello = True

    def channel(self, name: str) -> None:
        """Announces a channel before its first event, so that clients can subscribe in time."""
        if name not in self._channels:
            self._channels.append(name)
            self._needs_hello = True

    def emit(self, channel: str, payload: Any = None) -> None:
        self.channel(channel)
        self._tell(type="event", channel=channel, payload=payload)

    def publish(self, state: Json) -> None:
        """Replaces these state components. Each new host gets them again."""
        self._state.update(state)
        self._tell(type="state", state=state)

    def attention(self, summary: str, severity: str = "error", blocking: bool | None = None) -> None:
        """Tells the agent of something urgent. Without a host, the latest one waits for the next."""
        extra = {} if blocking is None else {"blocking": bool(blocking)}
        line = _encode(type="attention", summary=str(summary), severity=severity, **extra)
        if self._has_greeted:
            self._send(line)
        else:
            self._unsent_attention = line

    def poll(self) -> bool:
        """Runs the handlers of the calls that have come, and never waits. False after `close` or stdin's end."""
        if self._link is None and not self._is_closed and time.monotonic() >= self._next_try:
            self._open()
        link = self._link
        if link is not None and link.is_ready():
            self._send("")
            # Cancellations are read first: a call that timed out while the game was paused must not run now.
            for call, message in [it for it in map(self._receive, link.read()) if it]:
                if not call.cancelled and (self._uses_stdio or not link.has_ended):
                    self._run(call, message)
        if link is not None and link.has_ended:
            self._is_closed |= self._uses_stdio
            self._drop()
        if self.on_line is not None and not self._uses_stdio and not self._is_closed:
            self._console = self._console or _Stdio()
            for line in self._console.read():
                self.on_line(line)
            self._is_closed |= self._console.has_ended
        return not self._is_closed

    def close(self) -> None:
        self._is_closed = True
        self._drop()

    def _open(self) -> None:
        self._next_try = time.monotonic() + _RETRY_SECONDS
        if self._uses_stdio:
            self._link = _Stdio()
            return
        found = {} if self._port and self._token else _bridge_metadata(self._bridge_file)
        port = self._port or found.get("adapterPort")
        token = self._token or (found.get("adapterToken") if found.get("adapterPort") == port else None)
        if port and token:
            try:
                self._link = _Socket(port, token)
            except (OSError, TypeError, OverflowError):
                pass

    def _drop(self) -> None:
        # The next host counts its requests from 1 again, so no answer for this one may reach it.
        for call in self._calls.values():
            call.cancelled = True
        self._calls.clear()
        if self._link is not None:
            self._link.close()
        self._link, self._needs_hello, self._has_greeted = None, True, False

    def _send(self, line: str) -> None:
        assert self._link is not None
        self._link.write(self._greeting(self._link.token) + line if self._needs_hello else line)

    def _greeting(self, token: str) -> str:
        text = _encode(
            type="hello", name=self._name, token=token, tools=list(self._specs.values()), events=self._channels
        )
        if not self._has_greeted:
            text += "".join(self._encode_or_warn(type="state", state=dict([it])) for it in self._state.items())
            text += self._unsent_attention
        self._needs_hello, self._has_greeted, self._unsent_attention = False, True, ""
        return text

    def _tell(self, **message: Any) -> None:
        if self._has_greeted:
            self._send(self._encode_or_warn(**message))

    def _encode_or_warn(self, **message: Any) -> str:
        # Raising here would crash the game only while a host is watching.
        try:
            return _encode(**message)
        except Exception as error:
            self._warn(f"dropped one {message['type']} message, which cannot be JSON: {error}")
            return ""

    def _warn(self, text: str) -> None:
        if text not in self._warned:
            self._warned.add(text)
            print(f"gabp: {text}", file=sys.stderr)

    def _receive(self, line: str) -> tuple[Call, Json] | None:
        if not line.startswith(_PREFIX):
            if self._uses_stdio and self.on_line is not None:
                self.on_line(line)
            return None
        try:
            message = json.loads(line[len(_PREFIX):])
            kind, number = message["type"], message.get("id")
        except (ValueError, TypeError, KeyError, RecursionError):
            return None
        if kind in ("call", "read", "set") and self._link is not None:
            call = self._calls[number] = Call(self, number)
            return call, message
        if kind == "cancel" and number in self._calls:
            self._calls.pop(number).cancelled = True
        elif kind == "refused":
            self._warn(message.get("message", "refused"))
        return None

    def _run(self, call: Call, message: Json) -> None:
        if message["type"] != "call":
            return call.fail(f"{self._name} cannot {message['type']} that: use one of its tools")
        if message["name"] not in self._handlers:
            return call.fail(f"{self._name} has no tool {message['name']}")
        try:
            result = self._handlers[message["name"]](message["arguments"], call)
        except Exception as error:
            traceback.print_exc()
            return call.fail(f"{type(error).__name__}: {error}")
        if not call._is_deferred:
            call.finish(result)


class _Lines:
    """Cuts bytes into lines."""

    def __init__(self) -> None:
        self._unfinished = bytearray()

    def push(self, chunk: bytes) -> list[str]:
        self._unfinished += chunk
        if b"\n" not in chunk:
            return []
        *lines, self._unfinished = self._unfinished.split(b"\n")
        return [line.decode("utf-8", "replace").rstrip("\r") for line in lines]


class _Stdio:
    """Stdin is read by a thread, because Windows cannot ask a pipe whether it has data."""

    token = ""

    def __init__(self) -> None:
        self.has_ended = False
        self._lines = _Lines()
        self._chunks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._pump, name="gabp", daemon=True).start()

    def _pump(self) -> None:
        # Not sys.stdin: a thread that holds its lock aborts the interpreter at exit.
        try:
            for chunk in iter(lambda: os.read(0, _CHUNK), b""):
                self._chunks.put(chunk)
        except OSError:
            pass
        self._chunks.put(b"")

    def is_ready(self) -> bool:
        return True

    def read(self) -> list[str]:
        lines: list[str] = []
        for _ in range(self._chunks.qsize()):
            chunk = self._chunks.get()
            self.has_ended |= not chunk
            lines += self._lines.push(chunk)
        return lines

    def write(self, text: str) -> None:
        # The game may have pointed sys.stdout at a console of its own.
        stdout = sys.__stdout__ or sys.stdout
        try:
            stdout.write(text)
            stdout.flush()
        except OSError:
            self.has_ended = True

    def close(self) -> None:
        """The streams are the game's, and stay open."""


class _Socket:
    """A connection on which nothing waits: what the host cannot take yet is kept for the next `write`."""

    def __init__(self, port: int, token: str) -> None:
        self.token = token
        self.has_ended = False
        self._is_connected = False
        self._lines = _Lines()
        self._unsent = bytearray()
        self._socket = socket.socket()
        self._socket.setblocking(False)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        try:
            self._socket.connect(("127.0.0.1", port))
        except BlockingIOError:
            pass
        except OSError:
            self.has_ended = True

    def is_ready(self) -> bool:
        if not self._is_connected and not self.has_ended:
            with selectors.DefaultSelector() as selector:
                selector.register(self._socket, selectors.EVENT_WRITE)
                if selector.select(0):
                    self.has_ended = self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR) != 0
                    self._is_connected = not self.has_ended
        return self._is_connected

    def read(self) -> list[str]:
        lines: list[str] = []
        try:
            for chunk in iter(lambda: self._socket.recv(_CHUNK), b""):
                lines += self._lines.push(chunk)
        except BlockingIOError:
            return lines
        except OSError:
            pass
        self.has_ended = True
        return lines

    def write(self, text: str) -> None:
        if self.has_ended:
            return
        self._unsent += text.encode("ascii")
        try:
            while self._unsent:
                del self._unsent[: self._socket.send(self._unsent[:_CHUNK])]
        except BlockingIOError:
            self.has_ended = len(self._unsent) > _MOST_UNSENT
        except OSError:
            self.has_ended = True

    def close(self) -> None:
        self._socket.close()


def _encode(**message: Any) -> str:
    # The text is ASCII, so the encoding of stdout does not matter.
    return f"{_PREFIX}{json.dumps(message, allow_nan=False, separators=(',', ':'))}\n"


def _bridge_metadata(path: str | None) -> Json:
    if sys.platform == "win32":
        folder = os.environ.get("APPDATA", "")
    else:
        folder = os.path.expanduser("~/Library/Application Support" if sys.platform == "darwin" else "~/.config")
    try:
        with open(path or os.path.join(folder, "gabp", "bridge.json"), encoding="utf-8") as file:
            return dict(json.load(file)["metadata"])
    except (OSError, ValueError, TypeError, KeyError):
        return {}
