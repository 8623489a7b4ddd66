"""A gabp-host adapter for Python 3.8 and later. Copy this file into your game; it has no dependencies. MIT licence.

    adapter = Adapter("mygame")
    adapter.tool("player/heal", {"description": "Heal.", "params": {"amount": "integer"}}, heal)
    adapter.poll()  # once a frame

Use it from one thread.
"""
from __future__ import annotations

import atexit
import collections
import contextlib
import functools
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
_PATIENCE_SECONDS = 0.1
_CHUNK = 1 << 16
_MOST_BYTES = 64 << 20
_MOST_VALUES = 2_000_000
_DEEPEST = 200
_MOST_WARNINGS = 100


class Call:
    """One run of a handler. Its return value is the answer, unless it calls `defer` or `ask`."""

    def __init__(self, request: _Request, component: str | None = None) -> None:
        #: True once nobody waits for the answer any more.
        self.cancelled = False
        #: What a resource's handler is asked for.
        self.uri: str | None = request.message.get("uri")
        #: For whom a setter is to change the state, if the client has said.
        self.player_id: str | None = request.message.get("playerId")
        self._request = request
        self._component = component
        self._is_deferred = False
        request.open_calls.append(self)

    def defer(self) -> None:
        """Keeps the call open after its handler returns, until `finish` or `fail`."""
        self._is_deferred = True

    def progress(self, progress: float, total: float | None = None, message: str | None = None) -> None:
        request = self._request
        if self in request.open_calls:
            request.adapter._tell(type="progress", id=request.id, progress=progress, total=total, message=message)

    def ask(self, kind: str, params: Json, handler: Handler) -> None:
        """Asks the user ("elicitation") or the model ("sampling").

        `handler` then takes the call over. It gets the MCP result, or {"error": why}.
        """
        self.defer()
        request = self._request
        try:
            if self not in request.open_calls or request.question is not None:
                raise ValueError("the call is over, or has an open question")
            if kind not in ("elicitation", "sampling") or not isinstance(params, dict):
                raise ValueError('ask takes "elicitation" or "sampling", and an object')
            line = _encode(type="ask", id=request.id, kind=kind, params=params)
        except Exception as error:
            return request.adapter._later(self._run, handler, {"error": _describe(error)})
        request.question = functools.partial(self._run, handler)
        request.adapter._send(line)

    def finish(self, result: Any = None) -> None:
        request = self._request
        if self not in request.open_calls:
            return
        if self._component is not None:
            request.applied[self._component] = request.message["updates"][self._component]
            return request.settle(self)
        try:
            line = _encode(type="result", id=request.id, result=result)
        except Exception as error:
            return self.fail(f"the result cannot be JSON: {_describe(error)}")
        request.settle(self, line)

    def fail(self, message: str) -> None:
        request, text = self._request, _describe(message)
        if self not in request.open_calls:
            return
        if self._component is None:
            return request.settle(self, _encode(type="error", id=request.id, message=text))
        request.errors.append({"field": self._component, "message": text})
        request.settle(self)

    def _start(self, handler: Handler | None, given: Any, lack: str) -> None:
        if handler is None:
            self.fail(lack)
        elif not self.cancelled:
            self._run(handler, given)

    def _run(self, handler: Handler, given: Any) -> None:
        self._is_deferred = False
        try:
            result = handler(given, self)
        except (SystemExit, KeyboardInterrupt):
            # These are how a game, or its player, means to end it.
            raise
        except BaseException as error:
            with contextlib.suppress(Exception):
                traceback.print_exc()
            return self.fail(f"{type(error).__name__}: {_describe(error)}")
        if not self._is_deferred:
            self.finish(result)


Handler = Callable[[Any, Call], Any]


class _Request:
    """A `call`, `read` or `set` of the host. A `set` has one Call for each component, and one answer for all."""

    def __init__(self, adapter: Adapter, message: Json) -> None:
        self.adapter = adapter
        self.message = message
        self.id = message["id"]
        self.open_calls: list[Call] = []
        self.applied: Json = {}
        self.errors: list[Json] = []
        self.question: Callable[[Json], None] | None = None

    def settle(self, call: Call, line: str = "") -> None:
        self.open_calls.remove(call)
        if not self.open_calls:
            self.end()
            change = {"applied": self.applied, "errors": self.errors}
            self.adapter._send(line or self.adapter._encode_or_warn(type="result", id=self.id, result=change))

    def hear(self, answer: Json) -> None:
        if self.question is not None:
            self.adapter._later(self.question, answer)
        self.question = None

    def end(self) -> None:
        self.adapter._requests.pop(self.id, None)
        while self.open_calls:
            self.open_calls.pop().cancelled = True
        self.hear({"error": "the call is over"})


class Adapter:
    """The game's end of the link. `port` and `token` default to the host's variables, then to its bridge file."""

    def __init__(
        self, name: str, *, port: int | None = None, token: str | None = None, bridge_file: str | None = None
    ) -> None:
        #: If set, the adapter reads stdin on any link, and `poll` passes on the lines that are not the host's.
        self.on_line: Callable[[str], object] | None = None
        given_port = os.environ.get("GABP_ADAPTER_PORT", "")
        self._name = str(name)
        self._port = port or (int(given_port) if given_port.isdecimal() else 0)
        self._token = token or os.environ.get("GABP_ADAPTER_TOKEN")
        self._bridge_file = bridge_file
        self._uses_stdio = not self._port and bool(os.environ.get("GABP_ADAPTER_STDIO"))
        self._specs: dict[str, dict[str, Json]] = {"tool": {}, "resource": {}}
        self._handlers: dict[tuple[str, Any], Handler] = {}
        self._channels: list[str] = []
        self._state: Json = {}
        self._requests: dict[int, _Request] = {}
        self._inbox: collections.deque[Callable[[], object]] = collections.deque()
        self._link: _Stdio | _Socket | None = None
        self._console: _Stdio | None = None
        self._unsent_attention = ""
        self._warned: set[str] = set()
        self._next_try = 0.0
        self._needs_hello = True
        self._has_greeted = False
        self._is_closed = False

    def tool(self, name: str, spec: Json, handler: Handler) -> None:
        """Offers a tool. `spec` has `description`, and `params` or `inputSchema`."""
        self._offer("tool", "name", name, spec, handler)

    def resource(self, uri: str, spec: Json, handler: Handler) -> None:
        """Offers a resource, or a template whose variables the handler gets. `spec` has `name` and `mimeType`."""
        self._offer("resource", "uri", uri, spec, handler)

    def changed(self, uri: str) -> None:
        """Tells subscribers that a resource has new content."""
        self._tell(type="changed", uri=uri)

    def setter(self, component: str, handler: Handler) -> None:
        """Lets clients change a state component. The handler gets the value, and publishes what comes of it."""
        self._handlers["setter", component] = handler

    def channel(self, name: str) -> None:
        """Announces a channel before its first event, so that clients can subscribe in time."""
        if not isinstance(name, str):
            self._warn("the name of a channel must be a string")
        elif name not in self._channels:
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
        line = self._encode_or_warn(type="attention", summary=_describe(summary), severity=severity, **extra)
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
            for line in link.read():
                self._receive(line)
        if link is not None and link.has_ended and not self._uses_stdio:
            self._drop()
        if self.on_line is not None and not self._uses_stdio and not self._is_closed:
            self._console = self._console or _Stdio()
            for line in self._console.read():
                self._later(self.on_line, line)
        # What a handler adds waits for the next frame, so that one which keeps asking holds up nothing.
        for _ in range(len(self._inbox)):
            if self._inbox:
                self._inbox.popleft()()
        stdin = link if self._uses_stdio else self._console
        if stdin is not None and stdin.has_ended:
            self.close()
        return not self._is_closed

    def wait(self, seconds: float) -> bool:
        """Sleeps until `poll` has work on the socket link, or for `seconds`. False at once if there is no such link."""
        if not isinstance(self._link, _Socket):
            return False
        self._link.wait(0 if self._inbox else seconds)
        return True

    def close(self) -> None:
        self._is_closed = True
        self._drop()

    def _offer(self, kind: str, key: str, name: str, spec: Json, handler: Handler) -> None:
        line = self._encode_or_warn(type=kind, spec={**spec, key: name})
        if line:
            self._specs[kind][name] = json.loads(line[len(_PREFIX):])["spec"]
            self._handlers[kind, name] = handler
            self._needs_hello = True

    def _later(self, work: Callable[..., object], *arguments: Any) -> None:
        self._inbox.append(functools.partial(work, *arguments))

    def _open(self) -> None:
        self._next_try = time.monotonic() + _RETRY_SECONDS
        if self._uses_stdio:
            self._link = _Stdio()
            return
        found = {} if self._port and self._token else _bridge_metadata(self._bridge_file)
        port = self._port or found.get("adapterPort")
        token = self._token or (found.get("adapterToken") if found.get("adapterPort") == port else None)
        if isinstance(port, int) and 0 < port < 65536 and token and isinstance(token, str):
            with contextlib.suppress(OSError):
                self._link = _Socket(port, token)

    def _drop(self) -> None:
        # The next host counts its requests from 1 again, so no answer for this one may reach it.
        for request in list(self._requests.values()):
            request.end()
        if self._link is not None:
            self._link.close()
        self._link, self._needs_hello, self._has_greeted = None, True, False

    def _send(self, line: str) -> None:
        if self._link is not None:
            self._link.write(self._greeting(self._link.token) + line if self._needs_hello else line)

    def _greeting(self, token: str) -> str:
        tools, resources = (list(self._specs[kind].values()) for kind in ("tool", "resource"))
        text = self._encode_or_warn(
            type="hello", name=self._name, token=token, tools=tools, events=self._channels, resources=resources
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
            self._warn(f"dropped one {message['type']} message, which cannot be JSON: {_describe(error)}")
            return ""

    def _warn(self, text: str) -> None:
        if text not in self._warned and len(self._warned) < _MOST_WARNINGS:
            self._warned.add(text)
            with contextlib.suppress(Exception):
                sys.stderr.write(f"gabp: {text}\n")

    def _receive(self, line: str) -> None:
        if not line.startswith(_PREFIX):
            if self._uses_stdio and self.on_line is not None:
                self._later(self.on_line, line)
            return
        with contextlib.suppress(ValueError, TypeError, KeyError, AttributeError, RecursionError):
            message = json.loads(line[len(_PREFIX):])
            kind, request = message["type"], self._requests.get(message.get("id"))
            if kind in ("call", "read", "set"):
                request = self._requests[message["id"]] = _Request(self, message)
                self._accept(request, message)
            elif kind == "cancel" and request is not None:
                request.end()
            elif kind == "answer" and request is not None:
                request.hear(message["result"] if "result" in message else {"error": message.get("error")})
            elif kind == "refused":
                self._warn(message.get("message", "refused"))

    def _accept(self, request: _Request, message: Json) -> None:
        def start(call: Call, kind: str, name: str, given: Any, lack: str) -> None:
            self._later(lambda: call._start(self._handlers.get((kind, name)), given, f"{self._name} {lack}"))

        if message["type"] == "call":
            start(Call(request), "tool", message["name"], message["arguments"], f"has no tool {message['name']}")
        elif message["type"] == "read":
            uri = message["uri"] if message["uri"] in self._specs["resource"] else message.get("template")
            start(Call(request), "resource", uri, message.get("variables", {}), f"has no resource {message['uri']}")
        else:
            for name, value in message["updates"].items():
                start(Call(request, name), "setter", name, value, "cannot set that: use one of its tools")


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
    """Threads do the waiting, because Windows cannot ask a pipe whether it has data or room."""

    token = ""

    def __init__(self) -> None:
        self.has_ended = False
        self._lines = _Lines()
        self._chunks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        self._unsent = bytearray()
        self._is_writing = False
        self._turn = threading.Condition()
        for work in (self._pump, self._drain):
            threading.Thread(target=work, name="gabp", daemon=True).start()
        atexit.register(self._wait_for_drain)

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
        """Waits a moment for the write, which keeps it in order with the game's prints, but not for a stuck host."""
        if not text:
            return
        with self._turn:
            was_behind = self._is_writing
            is_full = len(self._unsent) > _MOST_BYTES
            # Text that is written late may find the game in the middle of a line.
            self._unsent += (b"\n" if was_behind and not self._unsent else b"") + text.encode("ascii")
            self._is_writing = True
            self._turn.notify_all()
        if is_full or not was_behind:
            self._wait_for_drain(None if is_full else _PATIENCE_SECONDS)

    def _wait_for_drain(self, seconds: float | None = None) -> None:
        with self._turn:
            self._turn.wait_for(lambda: not self._is_writing, seconds)

    def _drain(self) -> None:
        while True:
            with self._turn:
                self._is_writing = bool(self._unsent)
                self._turn.notify_all()
                self._turn.wait_for(lambda: self._unsent)
                data, self._unsent = self._unsent, bytearray()
            try:
                # The game may have pointed sys.stdout at a console of its own.
                stdout = sys.__stdout__ or sys.stdout
                stdout.flush()
                stdout.buffer.write(data)
                stdout.buffer.flush()
            except Exception:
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

    def wait(self, seconds: float) -> None:
        wants_room = bool(self._unsent) or not self._is_connected
        with selectors.DefaultSelector() as selector:
            selector.register(self._socket, selectors.EVENT_READ | (selectors.EVENT_WRITE if wants_room else 0))
            selector.select(seconds)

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
        backlog = len(self._unsent)
        self._unsent += text.encode("ascii")
        try:
            while self._unsent:
                del self._unsent[: self._socket.send(self._unsent[:_CHUNK])]
        except BlockingIOError:
            self.has_ended = bool(text) and backlog > _MOST_BYTES
        except OSError:
            self.has_ended = True

    def close(self) -> None:
        self._socket.close()


def _encode(**message: Any) -> str:
    _require_bounds(message)
    # The text is ASCII, so the encoding of stdout does not matter.
    return f"{_PREFIX}{json.dumps(message, allow_nan=False, separators=(',', ':'))}\n"


def _require_bounds(message: Json) -> None:
    """The json module would work for ever on a few lists that hold each other many times."""
    level: list[Any] = [message]
    count = size = 0
    for _ in range(_DEEPEST):
        below: list[Any] = []
        for value in level:
            if isinstance(value, str):
                size += len(value)
            elif isinstance(value, (dict, list, tuple)):
                count += len(value)
                if count > _MOST_VALUES:
                    break
                if isinstance(value, dict):
                    size += sum(len(key) for key in value if isinstance(key, str))
                below += value.values() if isinstance(value, dict) else value
        if count > _MOST_VALUES or size > _MOST_BYTES:
            raise ValueError("it is too large, or holds itself")
        if not below:
            return
        level = below
    raise ValueError("it nests too deeply, or holds itself")


def _describe(value: object) -> str:
    try:
        return str(value)[:_CHUNK]
    except Exception:
        return f"a {type(value).__name__} that cannot be shown"


def _bridge_metadata(path: str | None) -> Json:
    if sys.platform == "win32":
        folder = os.environ.get("APPDATA", "")
    else:
        folder = os.path.expanduser("~/Library/Application Support" if sys.platform == "darwin" else "~/.config")
    try:
        with open(path or os.path.join(folder, "gabp", "bridge.json"), encoding="utf-8") as file:
            return dict(json.load(file)["metadata"])
    except (OSError, ValueError, TypeError, KeyError, RecursionError):
        return {}
