# A gabp-host adapter for Godot. Copy this file into your project; it has no dependencies. MIT licence.
#
#   var adapter = preload("gabp.gd").new("mygame")
#   adapter.add_tool("player/heal", {"description": "Heal.", "params": {"amount": "integer"}}, self, "_on_heal")
#   adapter.poll()  # in _process
#
# It uses the socket link, because a Godot 3 script cannot read stdin. Use it from one thread.
# It is tested on Godot 3.2. It keeps to the syntax that Godot 4 shares, but has not been run there.

const PREFIX = "@gabp "
const RETRY_MS = 500
const CHUNK = 65536
const MOST_UNSENT = 67108864
const DEEPEST = 200
const LARGEST_EXACT = 9007199254740992.0

# Each version refuses to parse the other's names, so these few calls are compiled when the game runs.
const GODOT_3 = """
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


# One call of a tool. Its handler's return value is the answer, unless it calls defer().
class Request:
	# True once nobody waits for the answer any more.
	var cancelled: bool = false
	var _adapter: WeakRef
	var _message: Dictionary
	var _is_deferred: bool = false

	# Keeps the call open after its handler returns, until finish() or fail().
	func defer():
		_is_deferred = true

	func progress(done: float, total = null, message = null) -> void:
		if _is_open():
			var line = {"type": "progress", "id": _message.id, "progress": done, "total": total, "message": message}
			_adapter.get_ref()._tell(line)

	func finish(result = null):
		if _is_open():
			_adapter.get_ref()._answer({"type": "result", "id": _message.id, "result": result})

	func fail(message: String):
		if _is_open():
			_adapter.get_ref()._answer({"type": "error", "id": _message.id, "message": message})

	func _is_open() -> bool:
		return _adapter.get_ref() != null and _adapter.get_ref()._requests.get(_message.id) == self


var _name: String
var _port: int
var _token: String
var _bridge_file: String
var _engine
var _tools: Dictionary = {}
var _channels: Array = []
var _state: Dictionary = {}
var _requests: Dictionary = {}
var _warned: Dictionary = {}
var _unsent_attention = null
var _needs_hello: bool = true
var _has_greeted: bool = false
var _is_closed: bool = false
var _next_try: int = 0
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
	var calls = GDScript.new()
	calls.source_code = GODOT_3 if Engine.get_version_info().major == 3 else GODOT_4
	calls.reload()
	_engine = calls.new()
	if _port == 0 and OS.get_environment("GABP_ADAPTER_STDIO") != "":
		_warn("Godot cannot use stdin: add [adapters] with port = 0 to the manifest")


# Offers a tool, answered by target.method(args, request). `spec` has "description", and "params" or "inputSchema".
func add_tool(name: String, spec: Dictionary, target: Object, method: String) -> void:
	var copy = spec.duplicate(true)
	copy["name"] = name
	if _encode_or_warn({"type": "tool", "spec": copy}) != "":
		_tools[name] = {"spec": copy, "target": weakref(target), "method": method}
		_needs_hello = true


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
	if _peer == null and not _is_closed and _engine.now() >= _next_try:
		_open()
	var status = StreamPeerTCP.STATUS_NONE if _peer == null else _engine.status(_peer)
	if status == StreamPeerTCP.STATUS_CONNECTED:
		if not _has_greeted:
			_peer.set_no_delay(true)
		_send("")
		# Cancellations are read first: a call that timed out while the game was paused must not run now.
		var arrived = []
		for line in _read():
			_receive(line, arrived)
		for request in arrived:
			if not _has_ended and not request.cancelled:
				_run(request)
	if _peer != null and (_has_ended or status == StreamPeerTCP.STATUS_NONE or status == StreamPeerTCP.STATUS_ERROR):
		_drop()
	return not _is_closed


func close() -> void:
	_is_closed = true
	_drop()


func _open() -> void:
	_next_try = _engine.now() + RETRY_MS
	var found = {} if _port != 0 and _token != "" else _bridge_metadata()
	var found_port = int(found.get("adapterPort", 0))
	var port = _port if _port != 0 else found_port
	_peer_token = _token if _token != "" or port != found_port else str(found.get("adapterToken", ""))
	if port != 0 and _peer_token != "":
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
	for request in _requests.values():
		request.cancelled = true
	_requests = {}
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
		_unsent.append(_engine.bytes(text))
		_unsent_size += _unsent.back().size()
	while _unsent.size() > 0 and not _has_ended:
		var reply = _peer.put_partial_data(_unsent[0])
		_unsent_size -= reply[1]
		_has_ended = reply[0] != OK or _unsent_size > MOST_UNSENT
		if reply[1] < _unsent[0].size():
			if reply[1] > 0:
				_unsent[0] = _engine.rest(_unsent[0], reply[1])
			return
		_unsent.pop_front()


func _greeting() -> String:
	var specs = []
	for entry in _tools.values():
		specs.append(entry.spec)
	var text = _encode({"type": "hello", "name": _name, "token": _peer_token, "tools": specs, "events": _channels})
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


func _answer(message: Dictionary) -> void:
	var line = _encode(message)
	if line == "":
		line = _encode({"type": "error", "id": message.id, "message": "the result cannot be JSON: " + _fault})
	_requests.erase(message.id)
	_send(line)


func _warn(text: String) -> void:
	if not _warned.has(text):
		_warned[text] = true
		printerr("gabp: " + text)


func _receive(line: String, arrived: Array) -> void:
	var message = _engine.parse(line.trim_prefix(PREFIX)) if line.begins_with(PREFIX) else null
	if not (message is Dictionary):
		return
	message = _with_integers(message)
	var kind = str(message.get("type"))
	if kind in ["call", "read", "set"] and message.has("id"):
		var request = Request.new()
		request._adapter = weakref(self)
		request._message = message
		_requests[message.id] = request
		arrived.append(request)
	elif kind == "cancel" and _requests.has(message.get("id")):
		_requests[message.id].cancelled = true
		_requests.erase(message.id)
	elif kind == "refused":
		_warn(str(message.get("message")))


func _run(request) -> void:
	var message = request._message
	var entry = _tools.get(message.get("name"))
	var target = null if entry == null else entry.target.get_ref()
	if message.type != "call":
		request.fail("%s cannot %s that: use one of its tools" % [_name, message.type])
	elif entry == null:
		request.fail("%s has no tool %s" % [_name, message.name])
	elif target == null or not target.has_method(entry.method):
		request.fail("the handler %s does not exist, or its object has been freed" % entry.method)
	else:
		# A script error ends the handler, which then seems to have returned null.
		var result = target.call(entry.method, message.arguments, request)
		if request._is_deferred:
			return
		if typeof(result) == TYPE_NIL:
			request.fail("the handler %s had a script error or returned nothing: see the game's output" % entry.method)
		else:
			request.finish(result)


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
	_fault = ""
	var json = _json(message, 0)
	return PREFIX + json + "\n" if _fault == "" else ""


func _json(value, depth: int) -> String:
	var parts = []
	if depth > DEEPEST:
		_fault = "it nests too deeply, or holds itself"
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
	if value is Vector2:
		return _json({"x": value.x, "y": value.y}, depth)
	if value is Vector3:
		return _json({"x": value.x, "y": value.y, "z": value.z}, depth)
	if value is Dictionary:
		for key in value:
			parts.append(_quote(str(key)) + ":" + _json(value[key], depth + 1))
		return "{" + _engine.join(parts, ",") + "}"
	# The packed arrays are the types after Array.
	if typeof(value) >= TYPE_ARRAY:
		for item in value:
			parts.append(_json(item, depth + 1))
		return "[" + _engine.join(parts, ",") + "]"
	return _quote(str(value))


func _quote(text: String) -> String:
	var escaped = text.replace("\\", "\\\\").replace('"', '\\"')
	if escaped.strip_escapes().length() != escaped.length():
		for code in range(1, 32):
			escaped = escaped.replace(char(code), "\\u%04x" % code)
	return '"' + escaped + '"'
