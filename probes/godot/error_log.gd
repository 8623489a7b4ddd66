# A file of its own, since Godot before 4.5 has no Logger, and could not parse it.
extends Logger

var listener: Callable


func _log_error(_function, file, line, code, rationale, _notify, type, traces):
	if type != ERROR_TYPE_WARNING and listener.is_valid():
		listener.call(code if rationale == "" else rationale, file, line, type != ERROR_TYPE_ERROR, traces)
