# Holds the game between two frames, and answers the host there. See ../README.md.
extends RefCounted

const Adapter = preload("gabp.gd")
const Edit = preload("edit.gd")
const Errors = preload("errors.gd")
const Inputs = preload("inputs.gd")
const Labels = preload("labels.gd")
const Listing = preload("listing.gd")
const Paths = preload("paths.gd")
const Picture = preload("picture.gd")
const StandIns = preload("stand_ins.gd")
const Start = preload("start.gd")
const Values = preload("values.gd")
const Watchdog = preload("watchdog.gd")

const HELLO_USEC = 10000000
const PUMP_USEC = 250000
# How many deferred calls that each make the next still run before the game is held.
const DEFERRALS = 8

var _tree: SceneTree
var _folder: String
var _adapter
var _errors
var _inputs
var _watchdog
var _tools = {}
var _waiting = []
var _step = null
var _frame: int = -1
var _last_frame: int = 0
var _deadline: int = 0
var _reseeds: bool = false
var _is_alone: bool = true


func _init(tree: SceneTree):
	_tree = tree
	# The probe lives as long as the tree, and is no node of it.
	tree.set_meta("_gabp_probe", self)
	if not OS.has_environment("GABP_PROBE"):
		return
	var given = JSON.parse_string(OS.get_environment("GABP_PROBE"))
	OS.unset_environment("GABP_PROBE")
	_folder = given.folder
	_tools = {"step": _begin_step, "look": _look, "get": _read, "tree": _list, "actions": _actions}
	if given.get("edit", false):
		_tools.merge({"set": Edit.assign, "call": Edit.invoke, "eval": Edit.evaluate})
	if not _greet(given):
		return
	_is_alone = false
	var launch = JSON.parse_string(FileAccess.get_file_as_string(_folder.path_join("launch.json")))
	StandIns.begin(int(given.seed), given.epoch, int(launch.fps))
	_errors = Errors.new(_adapter)
	_inputs = Inputs.new(tree, given.get("realtime", false))
	_watchdog = Watchdog.new(given.hang, _errors)
	_reseeds = not Start.mount_scripts(launch, _folder, _errors)
	Start.prepare(tree, launch, _inputs)
	tree.process_frame.connect(_on_frame)
	tree.root.tree_exiting.connect(_on_exit)


func start_game():
	Start.load_game(_tree, _errors)


func _greet(given) -> bool:
	_adapter = Adapter.new("probe", {"port": given.port, "token": given.token})
	for name in _tools:
		_adapter.add_tool("probe/" + name, {"description": name, "inputSchema": {"type": "object"}}, _queue.bind(name))
	for name in ["error", "hang", "warning"]:
		_adapter.channel("probe/" + name)
	var end = Time.get_ticks_usec() + HELLO_USEC
	while _adapter.poll() and not _adapter.has_host() and Time.get_ticks_usec() < end:
		OS.delay_usec(200)
	return _adapter.has_host()


# The adapter runs all calls that have come at once, but those after a step must wait for its frames.
func _queue(args, request, name):
	request.defer()
	_waiting.append({"args": args, "request": request, "name": name})


func _on_frame():
	_frame += 1
	if _reseeds:
		StandIns.randomize_all()
	if _frame >= _last_frame or Time.get_ticks_usec() >= _deadline:
		if _is_alone:
			# With --fixed-fps, Godot itself never sleeps.
			OS.delay_usec(1000000 / StandIns.fps)
		else:
			# No signal tells of a frame's end. Timers run after the nodes, and what they defer runs last.
			_tree.create_timer(0, true, false, true).timeout.connect(_end_frame.bind(DEFERRALS))


func _end_frame(deferrals: int):
	if deferrals > 0:
		_end_frame.call_deferred(deferrals - 1)
	elif Picture.will_be_drawn():
		RenderingServer.frame_post_draw.connect(_hold, CONNECT_ONE_SHOT)
	else:
		_hold()


func _hold():
	_watchdog.is_held = true
	_errors.end_step()
	if _step != null:
		_answer(_step, _progress)
		_step = null
	var since = Time.get_ticks_usec()
	var pumped = since
	while _step == null and not StandIns.is_quitting and not _is_alone:
		if not _waiting.is_empty():
			var call = _waiting.pop_front()
			if not call.request.cancelled:
				_answer(call, _tools[call.name].bind(call) if call.name == "step" else _tools[call.name])
			since = Time.get_ticks_usec()
			continue
		_adapter.poll()
		var now = Time.get_ticks_usec()
		if not _adapter.has_host():
			_let_go()
		elif now - pumped > PUMP_USEC:
			pumped = now
			if not _inputs.keep_window_alive():
				break
		elif _waiting.is_empty():
			# A script cannot wait on a socket with a timeout. The next request mostly follows at once.
			OS.delay_usec(clampi((now - since) / 50, 50, 1000))
	_watchdog.is_held = false


# Tells the host in which frame the game has quit.
func _on_exit():
	if _step != null:
		_step.request.finish(_progress({}))
		_step = null
		_adapter.poll()


func _let_go():
	_is_alone = true
	_last_frame = 0
	_adapter.close()
	_inputs.is_realtime = true


# A handler gives its result, a text that says why it failed, or true if the answer comes later.
func _answer(call, handler: Callable):
	_errors.begin_request()
	var result = handler.call(call.args)
	var fault = _errors.end_request()
	if result is String:
		call.request.fail(result if fault == "" else "%s: %s" % [result, fault])
	elif result == null or (fault != "" and call.name in ["set", "call", "eval"]):
		call.request.fail(fault if fault != "" else "it had a script error: see the game's output")
	elif result is Dictionary:
		call.request.finish(result)


func _begin_step(args, call):
	var last = _frame + int(args.get("frames", 0))
	if args.has("until"):
		last = ceili(args.until * StandIns.fps / 1000.0 - 0.000001)
	if last <= _frame:
		return _progress(args)
	var refusal = _inputs.queue(args.get("inputs", []))
	if refusal != "":
		return refusal
	_step = call
	_last_frame = last
	_deadline = Time.get_ticks_usec() + int(args.get("budget", 1e9) * 1000)
	return true


func _progress(args):
	var watch = []
	for path in args.get("watch", []):
		var found = Paths.follow(path, false)
		watch.append(Values.new().of(found.value) if found.has("value") else null)
	return {"frame": _frame, "time": _frame * 1000.0 / StandIns.fps, "watch": watch}


func _look(args):
	var is_drawn = not StandIns.is_headless
	if is_drawn and args.get("picture", true) and not Picture.save(_tree.root, _folder.path_join("picture")):
		return "the picture could not be written to " + _folder
	return {
		"width": _tree.root.size.x,
		"height": _tree.root.size.y,
		"isDrawn": is_drawn,
		"isPointerTaken": StandIns.mouse_mode == Input.MOUSE_MODE_CAPTURED,
		"labels": Labels.new(_tree.root).all(),
	}


func _read(args):
	var found = Paths.follow(args.path)
	return Values.result(found.value) if found.has("value") else found


func _list(args):
	return Listing.new().list(args)


func _actions(_args):
	var names = Array(InputMap.get_actions()).map(func(it): return str(it))
	var own = names.filter(func(it): return not it.begins_with("ui_"))
	return {"actions": own + names.filter(func(it): return it.begins_with("ui_"))}
