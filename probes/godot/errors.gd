# Tells the host of the game's errors, and of none of the machine's.
extends RefCounted

const MOST_IN_A_STEP = 50
const MOST_LINES = 30
const LONGEST = 2000
# Godot's own source files, from which an error is raised.
const OF_THE_MACHINE = "^(\\./)?(drivers/(?!png)|platform/|servers/(display|rendering/dummy))"
const OF_LOADING = "(core/io/resource|scene/resources/(resource_format_text|packed_scene)|main/main\\.cpp)"
# These follow the error that says why a file did not load, and would take its place in the attention.
const ECHOES = "^(Failed to (load script|instantiate an autoload)|(Failed|Error) loading res|Compile Error: Failed to comp)"
# Code for probe/eval is first taken for an expression. Such a call has run all the same.
const NO_VALUE = 'a method that returns "void"'

var _adapter
var _log = null
var _folder: String = get_script().resource_path.get_base_dir()
var _of_the_machine = RegEx.create_from_string(OF_THE_MACHINE)
var _of_loading = RegEx.create_from_string(OF_LOADING)
var _echoes = RegEx.create_from_string(ECHOES)
var _place = RegEx.create_from_string("res://([^:'\"]+\\.\\w+)(?::(\\d+))?")
var _sent = {}
# The last frame in which a file did not load.
var _failed_in = -1
var _is_in_request = false
var _fault = ""


func _init(adapter):
	_adapter = adapter
	if not ClassDB.class_exists("Logger"):
		warn("Script errors are not reported, since Godot before 4.5 tells no script of them. Read the game's log.")
		return
	if not OS.is_debug_build():
		warn("Script errors are not reported, since a release build does not check for them. Export with debug.")
	_log = load(_folder.path_join("error_log.gd")).new()
	_log.listener = _on_error
	OS.call("add_logger", _log)


func _notification(what):
	if what == NOTIFICATION_PREDELETE and _log != null:
		OS.call("remove_logger", _log)


func warn(message):
	_adapter.emit("probe/warning", {"message": message})


func fatal(message, file):
	_adapter.emit("probe/error", {"message": message, "file": file, "trace": "", "isFatal": true})


func hang():
	if _log != null:
		_adapter.emit("probe/hang", _where(Engine.call("capture_script_backtraces")))


func end_step():
	_sent.clear()


# An error in a request is that request's, and none of the game's.
func begin_request():
	_is_in_request = true
	_fault = ""


func end_request() -> String:
	_is_in_request = false
	return _fault


func _on_error(message: String, file: String, line: int, is_of_script: bool, traces):
	var error = _where(traces)
	var is_main_thread = OS.get_thread_caller_id() == OS.get_main_thread_id()
	if _is_in_request and is_main_thread:
		if _fault == "" and not (file.begins_with("gdscript://") and message.contains(NO_VALUE)):
			_fault = message + (" (%s:%d)" % [error.file, error.line] if error.has("file") else "")
		return
	if _of_the_machine.search(file) or (_failed_in == Engine.get_process_frames() and _echoes.search(message)):
		return
	if is_of_script and file.begins_with("res://"):
		error.merge({"file": file.trim_prefix("res://"), "line": line}, true)
	elif not is_of_script and not error.has("file"):
		if not _of_loading.search(file) or message.contains("at exit"):
			return
		var place = _place.search(message)
		if place != null:
			error["file"] = place.get_string(1)
			if place.get_string(2) != "":
				error["line"] = int(place.get_string(2))
	error.merge({"message": message.left(LONGEST), "isFatal": false})
	if message.contains("Parse Error") or _of_loading.search(file):
		_failed_in = Engine.get_process_frames()
	if is_main_thread:
		_send(error)
	else:
		_send.call_deferred(error)


func _send(error):
	var key = [error.message, error.get("file"), error.get("line")]
	if not _sent.has(key) and _sent.size() < MOST_IN_A_STEP:
		_sent[key] = true
		_adapter.emit("probe/error", error)


func _where(traces) -> Dictionary:
	var where = {}
	var lines = []
	for trace in traces:
		for index in mini(trace.get_frame_count(), MOST_LINES):
			var file = trace.get_frame_file(index)
			if file.begins_with(_folder) or file.begins_with("gdscript://") or file == "":
				continue
			file = file.trim_prefix("res://")
			where.merge({"file": file, "line": trace.get_frame_line(index)})
			lines.append("%s:%d in %s" % [file, trace.get_frame_line(index), trace.get_frame_function(index)])
	where["trace"] = "\n".join(lines)
	return where
