# A gabp-host adapter for Godot 3 and 4. Copy this file into your project; it has no dependencies. MIT licence.
#
#   var adapter = preload("gabp.gd").new("mygame")
#   adapter.add_tool("player/heal", {"description": "Heal.", "params": {"amount": "integer"}}, self, "_on_heal")
#   adapter.poll()  # in _process
#
# It uses the socket link, because a Godot 3 script cannot read stdin. Use it from one thread.

const PREFIX = "@gabp "
const RETRY_MS = 500
const RECENT_MS = 2000
const CHUNK = 65536
const MOST_BYTES = 67108864
const MOST_VALUES = 2000000
const MOST_WARNINGS = 100
const DEEPEST = 200
const LARGEST_EXACT = 9007199254740992.0

# Each version refuses to parse the other's names, so these few calls are compiled when the game runs.
const GODOT_3 = """
const AXES = {TYPE_VECTOR2: "xy", TYPE_VECTOR3: "xyz"}
func follow(tree, adapter): tree.connect("idle_frame", adapter, "_on_frame")
func hides_errors(_target, _method): return false
func run(target, method, given, request):
	var result = target.callv(method, [given, request])
	if typeof(result) == TYPE_OBJECT and is_instance_valid(result) and result is GDScriptFunctionState:
		result = yield(result, "completed")
	request._returned(result, method, "")
func now(): return OS.get_ticks_msec()
func join(parts, separator): return PoolStringArray(parts).join(separator)
func bytes(text): return text.to_utf8()
func rest(data, start): return data.subarray(start, data.size() - 1)
func parse(text): return JSON.parse(text).result
func digits(number):
	var power = int(floor(log(abs(number)) / log(10)))
	if abs(power) > 15:
		return "%.15fe%d" % [number / pow(10, power), power]
	return ("%." + str(17 - power) + "f") % number
func status(peer): return peer.get_status()
func read(path):
	var file = File.new()
	return file.get_as_text() if file.file_exists(path) and file.open(path, File.READ) == OK else ""
"""
const GODOT_4 = """
const AXES = {
	TYPE_VECTOR2: "xy", TYPE_VECTOR2I: "xy", TYPE_VECTOR3: "xyz", TYPE_VECTOR3I: "xyz",
	TYPE_VECTOR4: "xyzw", TYPE_VECTOR4I: "xyzw",
}
var errors = null
func follow(tree, adapter): tree.process_frame.connect(adapter._on_frame)
func hides_errors(target, method):
	var object = target.get_object() if target is Callable else target
	if errors != null or object == null:
		return false
	var name = target.get_method() if target is Callable else method
	return object.get_method_list().any(func(it): return it.name == name and it["return"].type != TYPE_NIL)
func run(target, method, given, request):
	var handler = target if target is Callable else Callable(target, method)
	var name = str(handler.get_method())
	var mark = errors.begin() if errors else 0
	var frame = Engine.get_process_frames()
	var result = await handler.callv([given, request])
	var has_waited = Engine.get_process_frames() != frame
	request._returned(result, name, errors.take(mark, name if has_waited else "") if errors else "")
func now(): return Time.get_ticks_msec()
func join(parts, separator): return separator.join(PackedStringArray(parts))
func bytes(text): return text.to_utf8_buffer()
func rest(data, start): return data.slice(start)
func parse(text): return JSON.parse_string(text)
func digits(number): return JSON.stringify(number, "", false, true)
func status(peer):
	peer.poll()
	return peer.get_status()
func read(path): return FileAccess.get_file_as_string(path) if FileAccess.file_exists(path) else ""
"""
# A script error makes a typed handler return {}, false or 0. From Godot 4.5 on, a script can hear of the error.
const ERROR_LOG = """
extends Logger
var seen = []
var count = 0
func _log_error(function, file, line, code, rationale, _notify, type, traces):
	if type != ERROR_TYPE_SCRIPT or OS.get_thread_caller_id() != OS.get_main_thread_id():
		return
	var names = [function]
	for trace in traces:
		for index in min(trace.get_frame_count(), 32):
			names.append(trace.get_frame_function(index))
	count += 1
	var text = "%s (%s:%d)" % [code if rationale == "" else rationale, file, line]
	seen = seen.slice(-31) + [{"number": count, "frame": Engine.get_process_frames(), "names": names, "text": text}]
func begin(): return count
# After an await, other scripts have run too, so only an error below the handler's own name counts.
func take(mark, name):
	for error in seen:
		if error.number > mark and error.frame == Engine.get_process_frames() and (name == "" or name in error.names):
			seen = seen.filter(func(it): return it.number < error.number)
			return error.text
	return ""
"""


# One run of a handler. Its return value is the answer, unless it calls defer() or ask().
class Request:
	# True once nobody waits for the answer any more.
	var cancelled: bool = false
	# What a resource's handler is asked for.
	var uri = null
	# For whom a setter is to change the state, if the client has said.
	var player_id = null
	var _adapter: WeakRef
	var _id
	var _component = null
	var _is_open: bool = true
	var _is_deferred: bool = false

	# Keeps the call open after its handler returns, until finish() or fail().
	func defer():
		_is_deferred = true

	func progress(done: float, total = null, message = null) -> void:
		if _is_open and _adapter.get_ref() != null:
			var line = {"type": "progress", "id": _id, "progress": done, "total": total, "message": message}
			_adapter.get_ref()._tell(line)

	# Asks the user ("elicitation") or the model ("sampling"). target.method(answer, request) then takes the call over.
	# It gets the MCP result, or {"error": why}.
	func ask(kind: String, params: Dictionary, target, method: String = ""):
		_is_deferred = true
		if _adapter.get_ref() != null:
			_adapter.get_ref()._ask(self, kind, params, target, method)

	func finish(result = null):
		if _is_open and _adapter.get_ref() != null:
			_adapter.get_ref()._answer(self, {"type": "result", "id": _id, "result": result})

	func fail(message):
		if _is_open and _adapter.get_ref() != null:
			_adapter.get_ref()._answer(self, {"type": "error", "id": _id, "message": str(message).left(CHUNK)})

	func _returned(result, method: String, script_error: String) -> void:
		if script_error != "":
			fail("the handler %s had a script error: %s" % [method, script_error])
		elif _is_deferred:
			return
		elif typeof(result) == TYPE_NIL:
			# A script error ends the handler, which then seems to have returned null.
			fail("the handler %s had a script error or returned nothing: see the game's output" % method)
		else:
			finish(result)


var _name: String
var _port: int
var _token: String
var _bridge_file: String
var _engine
var _error_log = null
var _entries: Dictionary = {"tool": {}, "resource": {}, "setter": {}}
var _channels: Array = []
var _state: Dictionary = {}
# The host's open messages by id. A set has one Request for each component, and one answer for all.
var _open_messages: Dictionary = {}
var _inbox: Array = []
var _warned: Dictionary = {}
var _unsent_attention = null
var _needs_hello: bool = true
var _has_greeted: bool = false
var _is_closed: bool = false
var _next_try: int = 0
var _last_poll: int = -1
var _last_unpaused: int = 0
var _peer = null
var _peer_token: String
var _has_ended: bool = false
var _unread: Array = []
var _unsent: Array = []
var _unsent_size: int = 0
# Why the last value could not be written as JSON. GDScript has no exceptions.
var _fault: String = ""


# The options "port" and "token" default to the host's variables, then to its bridge file ("bridge_file").
func _init(name: String = "game", options: Dictionary = {}) -> void:
	_name = name
	_port = int(options.get("port", OS.get_environment("GABP_ADAPTER_PORT")))
	_token = options.get("token", OS.get_environment("GABP_ADAPTER_TOKEN"))
	_bridge_file = options.get("bridge_file", "")
	_engine = _compile(GODOT_3 if Engine.get_version_info().major == 3 else GODOT_4)
	# A release build reports no script errors.
	if ClassDB.class_exists("Logger") and OS.is_debug_build():
		_error_log = _compile(ERROR_LOG)
		_engine.errors = _error_log
	if _port == 0 and OS.get_environment("GABP_ADAPTER_STDIO") != "":
		_warn("Godot cannot use stdin: add [adapters] with port = 0 to the manifest")


func _notification(what: int) -> void:
	if what == NOTIFICATION_PREDELETE and _error_log != null and _last_poll >= 0:
		OS.call("remove_logger", _error_log)


# Offers a tool, answered by target.method(args, request). In Godot 4, `target` may be a Callable, with no method.
# `spec` has "description", and "params" or "inputSchema".
func add_tool(name: String, spec: Dictionary, target, method: String = "") -> void:
	_offer("tool", "name", name, spec, _handler(target, method))


# Offers a resource, or a template whose variables the handler gets. `spec` has "name" and "mimeType".
func add_resource(uri: String, spec: Dictionary, target, method: String = "") -> void:
	_offer("resource", "uri", uri, spec, _handler(target, method))


# Tells subscribers that a resource has new content.
func changed(uri: String) -> void:
	_tell({"type": "changed", "uri": uri})


# Lets clients change a state component. The handler gets the value, publishes what comes of it, and returns true.
func add_setter(component: String, target, method: String = "") -> void:
	_entries.setter[component] = {"handler": _handler(target, method)}


# Announces a channel before its first event, so that clients can subscribe in time.
func channel(name: String) -> void:
	if not _channels.has(name):
		_channels.append(name)
		_needs_hello = true


func emit(name: String, payload = null) -> void:
	channel(name)
	_tell({"type": "event", "channel": name, "payload": payload})


# Replaces these state components. Each new host gets them again.
func publish(state: Dictionary) -> void:
	for key in state:
		_state[key] = state[key]
	_tell({"type": "state", "state": state})


# Tells the agent of something urgent. Without a host, the latest one waits for the next.
func attention(summary: String, severity: String = "error", blocking = null) -> void:
	var message = {"type": "attention", "summary": summary, "severity": severity}
	if blocking != null:
		message["blocking"] = blocking
	if _has_greeted:
		_tell(message)
	else:
		_unsent_attention = message


# Runs the handlers of the calls that have come, and never waits. False after close().
func poll() -> bool:
	if _last_poll < 0:
		_join_engine()
	_last_poll = _engine.now()
	if _peer == null and not _is_closed and _engine.now() >= _next_try:
		_open()
	var status = StreamPeerTCP.STATUS_NONE if _peer == null else _engine.status(_peer)
	if status == StreamPeerTCP.STATUS_CONNECTED:
		if not _has_greeted:
			_peer.set_no_delay(true)
		_send("")
		# Cancellations are read first: a call that timed out while the game was paused must not run now.
		for line in _read():
			_receive(line)
	if _peer != null and (_has_ended or status == StreamPeerTCP.STATUS_NONE or status == StreamPeerTCP.STATUS_ERROR):
		_drop()
	# What a handler adds waits for the next frame, so that one which keeps asking holds up nothing.
	var due = _inbox
	_inbox = []
	for work in due:
		_run(work)
	return not _is_closed


# Whether a host was connected at the last poll().
func has_host() -> bool:
	return _has_greeted


func close() -> void:
	_is_closed = true
	_drop()


func _compile(source: String):
	var script = GDScript.new()
	script.source_code = source
	script.reload()
	return script.new()


func _join_engine() -> void:
	if Engine.get_main_loop() is SceneTree:
		_engine.follow(Engine.get_main_loop(), self)
	if _error_log != null:
		OS.call("add_logger", _error_log)


# A paused tree stops the node that polls, and then no tool could unpause it. A game that had stopped polling is left so.
func _on_frame() -> void:
	if not Engine.get_main_loop().paused:
		_last_unpaused = _engine.now()
	elif _last_unpaused - _last_poll < RECENT_MS:
		poll()


func _handler(target, method: String) -> Dictionary:
	if _engine.hides_errors(target, method):
		var name = method if method != "" else str(target)
		_warn("remove the return type of %s: this Godot turns its script errors into empty results" % name)
	return {"target": weakref(target) if typeof(target) == TYPE_OBJECT else target, "method": method}


func _offer(kind: String, key: String, name: String, spec: Dictionary, handler: Dictionary) -> void:
	if _encode_or_warn({"type": kind, "spec": spec}) != "":
		_entries[kind][name] = {"spec": spec.duplicate(true), "handler": handler}
		_entries[kind][name].spec[key] = name
		_needs_hello = true


func _open() -> void:
	_next_try = _engine.now() + RETRY_MS
	var found = {} if _port != 0 and _token != "" else _bridge_metadata()
	var found_port = int(found.adapterPort) if found.get("adapterPort") is float else 0
	var port = _port if _port != 0 else found_port
	_peer_token = _token if _token != "" or port != found_port else str(found.get("adapterToken", ""))
	if port > 0 and port < 65536 and _peer_token != "":
		_peer = StreamPeerTCP.new()
		_has_ended = _peer.connect_to_host("127.0.0.1", port) != OK


func _bridge_metadata() -> Dictionary:
	var folder = OS.get_environment("HOME") + "/.config"
	if OS.get_name() == "Windows":
		folder = OS.get_environment("APPDATA")
	elif OS.get_name() in ["OSX", "macOS"]:
		folder = OS.get_environment("HOME") + "/Library/Application Support"
	var text = _engine.read(_bridge_file if _bridge_file != "" else folder + "/gabp/bridge.json")
	var bridge = _engine.parse(text) if text != "" else null
	return bridge.metadata if bridge is Dictionary and bridge.get("metadata") is Dictionary else {}


func _drop() -> void:
	# The next host counts its requests from 1 again, so no answer for this one may reach it.
	for id in _open_messages.keys():
		_end(id)
	if _peer != null:
		_peer.disconnect_from_host()
	_peer = null
	_unread = []
	_unsent = []
	_unsent_size = 0
	_needs_hello = true
	_has_greeted = false


func _read() -> Array:
	var has_line_end = false
	while not _has_ended:
		var reply = _peer.get_partial_data(int(clamp(_peer.get_available_bytes(), 1, CHUNK)))
		_has_ended = reply[0] != OK
		if _has_ended or reply[1].size() == 0:
			break
		_unread.append(reply[1])
		has_line_end = reply[1][reply[1].size() - 1] == 10
	# The host writes whole lines, so the bytes soon end with a line break, and no character is ever cut.
	if not has_line_end:
		return []
	var buffer = StreamPeerBuffer.new()
	for chunk in _unread:
		buffer.put_data(chunk)
	_unread = []
	return Array(buffer.data_array.get_string_from_utf8().split("\n", false))


# What the host cannot take yet is kept for the next time.
func _send(line: String) -> void:
	var text = _greeting() + line if _needs_hello else line
	if text != "" and not _has_ended:
		_has_ended = _unsent_size > MOST_BYTES
		_unsent.append(_engine.bytes(text))
		_unsent_size += _unsent.back().size()
	while _unsent.size() > 0 and not _has_ended:
		var reply = _peer.put_partial_data(_unsent[0])
		_unsent_size -= reply[1]
		_has_ended = reply[0] != OK
		if reply[1] < _unsent[0].size():
			if reply[1] > 0:
				_unsent[0] = _engine.rest(_unsent[0], reply[1])
			return
		_unsent.pop_front()


func _greeting() -> String:
	var hello = {"type": "hello", "name": _name, "token": _peer_token, "events": _channels, "tools": [], "resources": []}
	for kind in ["tool", "resource"]:
		for entry in _entries[kind].values():
			hello[kind + "s"].append(entry.spec)
	var text = _encode_or_warn(hello)
	if not _has_greeted:
		for key in _state:
			text += _encode_or_warn({"type": "state", "state": {key: _state[key]}})
		if _unsent_attention != null:
			text += _encode_or_warn(_unsent_attention)
	_unsent_attention = null
	_needs_hello = false
	_has_greeted = true
	return text


func _tell(message: Dictionary) -> void:
	if _has_greeted:
		_send(_encode_or_warn(message))


func _answer(request, reply: Dictionary) -> void:
	var open = _open_messages[request._id]
	var component = request._component
	request._is_open = false
	open.requests.erase(request)
	if component != null and reply.type == "error":
		open.change.errors.append({"field": component, "message": reply.message})
	elif component != null:
		open.change.applied[component] = open.updates[component]
	if open.requests.size() > 0:
		return
	var line = _encode(reply if component == null else {"type": "result", "id": reply.id, "result": open.change})
	if line == "":
		line = _encode({"type": "error", "id": reply.id, "message": "the result cannot be JSON: " + _fault})
	_end(reply.id)
	_send(line)


func _ask(request, kind: String, params: Dictionary, target, method: String) -> void:
	var question = {"request": request, "handler": _handler(target, method)}
	var line = _encode({"type": "ask", "id": request._id, "kind": kind, "params": params})
	if not request._is_open or _open_messages[request._id].question != null:
		question["given"] = {"error": "the call is over, or has an open question"}
	elif line == "" or not (kind in ["elicitation", "sampling"]):
		question["given"] = {"error": _fault if line == "" else 'ask takes "elicitation" or "sampling", and an object'}
	if question.has("given"):
		_inbox.append(question)
	else:
		_open_messages[request._id].question = question
		_send(line)


func _hear(open: Dictionary, answer) -> void:
	if open.question != null:
		open.question["given"] = answer
		_inbox.append(open.question)
	open.question = null


func _end(id) -> void:
	var open = _open_messages[id]
	_open_messages.erase(id)
	for request in open.requests:
		request.cancelled = true
		request._is_open = false
	_hear(open, {"error": "the call is over"})


func _warn(text: String) -> void:
	if not _warned.has(text) and _warned.size() < MOST_WARNINGS:
		_warned[text] = true
		printerr("gabp: " + text)


func _receive(line: String) -> void:
	var message = _engine.parse(line.trim_prefix(PREFIX)) if line.begins_with(PREFIX) else null
	if not (message is Dictionary):
		return
	message = _with_integers(message)
	var kind = str(message.get("type"))
	var open = _open_messages.get(message.get("id"))
	if kind in ["call", "read", "set"] and message.has("id"):
		_accept(message)
	elif kind == "cancel" and open != null:
		_end(message.id)
	elif kind == "answer" and open != null:
		_hear(open, message.get("result", {"error": message.get("error")}))
	elif kind == "refused":
		_warn(str(message.get("message")))


func _accept(message: Dictionary) -> void:
	var updates = message.get("updates", {})
	var change = {"applied": {}, "errors": []}
	_open_messages[message.id] = {"requests": {}, "question": null, "updates": updates, "change": change}
	if message.type == "call":
		_start(message, "tool", message.name, message.arguments, "has no tool " + message.name)
	elif message.type == "read":
		var uri = message.uri if _entries.resource.has(message.uri) else message.get("template")
		_start(message, "resource", uri, message.get("variables", {}), "has no resource " + message.uri)
	for name in updates:
		_start(message, "setter", name, updates[name], "cannot set that: use one of its tools")


func _start(message: Dictionary, kind: String, name, given, lack: String) -> void:
	var request = Request.new()
	request.uri = message.get("uri")
	request.player_id = message.get("playerId")
	request._adapter = weakref(self)
	request._id = message.id
	request._component = name if kind == "setter" else null
	_open_messages[message.id].requests[request] = true
	_inbox.append({"request": request, "kind": kind, "name": name, "given": given, "lack": lack})


# The work is a message of the host that names its handler, or the answer to a question, which brings its own.
func _run(work: Dictionary) -> void:
	var request = work.request
	var entry = work if work.has("handler") else _entries[work.kind].get(work.name)
	if entry == null:
		request.fail(_name + " " + work.lack)
	elif work.has("handler") or not request.cancelled:
		var method = entry.handler.method
		var target = entry.handler.target
		var is_object = target is WeakRef
		if is_object:
			target = target.get_ref()
		if target == null or not (target.has_method(method) if is_object else target.is_valid()):
			request.fail("the handler %s does not exist, or its object has been freed" % method)
		else:
			request._is_deferred = false
			_engine.run(target, method, work.given, request)


# Godot reads every JSON number as a float, which cannot be used with % or as a dictionary's integer key.
func _with_integers(value):
	if value is float and value == floor(value) and abs(value) <= LARGEST_EXACT:
		return int(value)
	if value is Dictionary or value is Array:
		for key in (value.keys() if value is Dictionary else range(value.size())):
			value[key] = _with_integers(value[key])
	return value


func _encode_or_warn(message: Dictionary) -> String:
	var line = _encode(message)
	if line == "":
		_warn("dropped one %s message, which cannot be JSON: %s" % [message.type, _fault])
	return line


# Returns "" and sets _fault if it cannot. Godot 3's own writer rounds numbers, and writes nan and bad escapes.
func _encode(message: Dictionary) -> String:
	_fault = _excess(message)
	var json = _json(message)
	return PREFIX + json + "\n" if _fault == "" else ""


# A few arrays that hold each other many times would never be written, so a value is measured first.
func _excess(message: Dictionary) -> String:
	var level = [[message]]
	var count = 0
	var size = 0
	for _depth in range(DEEPEST):
		var below = []
		for list in level:
			for value in list:
				var type = typeof(value)
				if type == TYPE_STRING:
					size += value.length()
				elif type == TYPE_DICTIONARY or type >= TYPE_ARRAY:
					count += value.size()
					below.append(value.keys() + value.values() if type == TYPE_DICTIONARY else value)
				if count > MOST_VALUES or size > MOST_BYTES:
					return "it is too large, or holds itself"
		if below.size() == 0:
			return ""
		level = below
	return "it nests too deeply, or holds itself"


func _json(value) -> String:
	var parts = []
	if _fault != "" or typeof(value) == TYPE_NIL:
		return "null"
	if typeof(value) == TYPE_OBJECT:
		_fault = "it holds an object"
		return "null"
	if value is bool:
		return "true" if value else "false"
	if value is int:
		return str(value)
	if value is float:
		if is_nan(value) or is_inf(value):
			_fault = "%s is not a JSON number" % value
		return "0" if _fault != "" or value == 0 else _engine.digits(value)
	if _engine.AXES.has(typeof(value)):
		for axis in _engine.AXES[typeof(value)]:
			parts.append('"' + axis + '":' + _json(value[axis]))
		return "{" + _engine.join(parts, ",") + "}"
	if value is Dictionary:
		# Godot 3 cannot look up a key whose object has been freed.
		var items = value.values()
		for key in value.keys():
			parts.append(_quote(str(key)) + ":" + _json(items[parts.size()]))
		return "{" + _engine.join(parts, ",") + "}"
	# The packed arrays are the types after Array.
	if typeof(value) >= TYPE_ARRAY:
		for item in value:
			parts.append(_json(item))
		return "[" + _engine.join(parts, ",") + "]"
	return _quote(str(value))


func _quote(text: String) -> String:
	var escaped = text.replace("\\", "\\\\").replace('"', '\\"')
	if escaped.strip_escapes().length() != escaped.length():
		for code in range(1, 32):
			escaped = escaped.replace(char(code), "\\u%04x" % code)
	return '"' + escaped + '"'
