# Gives the game the host's input, and keeps a person's from it.
extends RefCounted

const Keys = preload("keys.gd")
const StandIns = preload("stand_ins.gd")

const BUTTONS = {"left": MOUSE_BUTTON_LEFT, "middle": MOUSE_BUTTON_MIDDLE, "right": MOUSE_BUTTON_RIGHT}

var is_realtime: bool

var _tree: SceneTree
var _keys = {}
var _mask: int = 0
# Where the pointer will be once the game has had all that is queued.
var _pointer = Vector2.ZERO
# What to do in place of delivering an event, by its id.
var _instead = {}
var _is_pumping = false
var _is_asked_to_close = false


func _init(tree: SceneTree, realtime: bool):
	_tree = tree
	is_realtime = realtime


func take_window():
	DisplayServer.window_set_input_event_callback(_on_event)
	DisplayServer.window_set_window_event_callback(_on_window_event)
	StandIns.move_pointer(StandIns.pointer)


# Godot delivers what is queued before the next frame, as it does a person's input. Only then is an action "just
# pressed" in both _process and _physics_process. Gives the reason if it refuses.
func queue(inputs) -> String:
	for input in inputs:
		if input.type == "action" and not InputMap.has_action(input.action):
			return 'the project has no action "%s"' % input.action
	_pointer = StandIns.pointer
	for input in inputs:
		match input.type:
			"key":
				_key(input)
			"move":
				_move(Vector2(input.x, input.y) - _pointer)
			"moveBy":
				_move(Vector2(input.x, input.y))
			"button":
				_button(BUTTONS[input.button], input.down, input.get("clicks", 1) == 2)
			"wheel":
				for _notch in absi(input.notches):
					for is_down in [true, false]:
						_button(MOUSE_BUTTON_WHEEL_DOWN if input.notches > 0 else MOUSE_BUTTON_WHEEL_UP, is_down, false)
			"action":
				var event = InputEventAction.new()
				event.action = input.action
				event.pressed = input.down
				_send(event)
			"close":
				_send(InputEventShortcut.new(), _close)
	return ""


# False if a person has closed the window, which the game hears of in a frame.
func keep_window_alive() -> bool:
	# This would also deliver the events that the game has queued itself, and too early.
	for id in StandIns.expected.keys():
		if not is_instance_id_valid(id):
			StandIns.expected.erase(id)
	if StandIns.is_headless or not StandIns.expected.is_empty():
		return true
	_is_pumping = true
	DisplayServer.process_events()
	_is_pumping = false
	if not _is_asked_to_close:
		return true
	_is_asked_to_close = false
	_send(InputEventShortcut.new(), _close)
	return false


func _key(input):
	var event = InputEventKey.new()
	var code = Keys.code_of(input.key)
	var text = input.get("text", "")
	if input.down:
		_keys[code] = true
	else:
		_keys.erase(code)
	event.keycode = code
	event.physical_keycode = code
	event.key_label = code
	event.pressed = input.down
	# Godot gives no character for Enter or Tab.
	if text != "" and text.unicode_at(0) >= 32:
		event.unicode = text.unicode_at(0)
	_send(_with_modifiers(event, code))


func _move(by: Vector2):
	var event = InputEventMouseMotion.new()
	if StandIns.mouse_mode == Input.MOUSE_MODE_CAPTURED:
		_pointer = Vector2(_tree.root.size / 2)
	else:
		_pointer = (_pointer + by).clamp(Vector2.ZERO, Vector2(_tree.root.size - Vector2i.ONE))
	event.relative = by
	event.velocity = by * StandIns.fps
	event.set("screen_relative", by)
	event.set("screen_velocity", event.velocity)
	_send(_at_pointer(event))
	# Godot adds a motion to the one before it in the queue, and the desktop's may come next.
	_send(InputEventShortcut.new(), _ignore)


func _button(index: int, is_down: bool, is_double: bool):
	var event = InputEventMouseButton.new()
	var bit = 1 << (index - 1)
	_mask = _mask | bit if is_down else _mask & ~bit
	event.button_index = index
	event.pressed = is_down
	event.double_click = is_double and is_down
	_send(_at_pointer(event))


func _at_pointer(event):
	event.position = _pointer
	event.global_position = _pointer
	event.button_mask = _mask
	return _with_modifiers(event, KEY_NONE)


# As on a desktop, a modifier's own event does not have that modifier.
func _with_modifiers(event, own: int):
	event.ctrl_pressed = _keys.has(KEY_CTRL) and own != KEY_CTRL
	event.alt_pressed = _keys.has(KEY_ALT) and own != KEY_ALT
	event.shift_pressed = _keys.has(KEY_SHIFT) and own != KEY_SHIFT
	event.meta_pressed = _keys.has(KEY_META) and own != KEY_META
	return event


func _send(event: InputEvent, instead = null):
	if instead != null:
		_instead[event.get_instance_id()] = instead
	# Without accumulation Godot would deliver it at once, in the frame that has ended.
	var was_accumulated = Input.use_accumulated_input
	Input.use_accumulated_input = true
	StandIns.parse_input_event(event)
	Input.use_accumulated_input = was_accumulated


func _on_event(event: InputEvent):
	var id = event.get_instance_id()
	# A touch that Godot makes of a click comes just before that click.
	var is_emulated = event.device == InputEvent.DEVICE_ID_EMULATION and not StandIns.expected.is_empty()
	var is_expected = StandIns.expected.erase(id)
	if _instead.has(id):
		var instead = _instead[id]
		_instead.erase(id)
		instead.call()
	elif is_expected or is_emulated or is_realtime or StandIns.is_headless or event is InputEventAction:
		if event is InputEventMouse and event.position != StandIns.pointer:
			if is_expected:
				StandIns.move_pointer(event.position)
			else:
				StandIns.pointer = event.position
		_tree.root.window_input.emit(event)
		_tree.root.push_input(event)
	else:
		_take_back(event)


# What the game polls has changed by now, and only another event changes it back.
func _take_back(event: InputEvent):
	var undo = event.duplicate()
	if event is InputEventKey:
		undo.pressed = _keys.has(event.keycode)
		undo.echo = false
	elif event is InputEventMouseButton:
		undo.pressed = _mask & (1 << (event.button_index - 1)) != 0
	elif event is InputEventJoypadButton:
		undo.pressed = false
	elif event is InputEventJoypadMotion:
		undo.axis_value = 0
	else:
		return
	_send(undo, _ignore)


func _ignore():
	pass


# The window's other events are left out, so that the game keeps the focus and the pointer.
func _on_window_event(what: int):
	if what == DisplayServer.WINDOW_EVENT_CLOSE_REQUEST:
		if _is_pumping:
			_is_asked_to_close = true
		else:
			_close()


func _close():
	_tell_of_close(_tree.root)
	_tree.root.close_requested.emit()
	StandIns.is_quitting = StandIns.is_quitting or _tree.auto_accept_quit


# Unlike propagate_notification(), this leaves the game's other windows out, as Godot does.
func _tell_of_close(node: Node):
	node.notification(Node.NOTIFICATION_WM_CLOSE_REQUEST)
	for child in node.get_children(true):
		if is_instance_valid(child) and not (child is Window):
			_tell_of_close(child)
