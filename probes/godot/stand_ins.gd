# What the game's scripts call in place of the real clock, seeds and pointer: see src/engine/kinds/godot_scripts.ts.
# Each has the type of what it stands for, since `:=` infers from it.
extends RefCounted

# A script that reads the clock this often in one frame is waiting for it to move.
const PATIENT_READS = 10000
const USEC_PER_READ = 10

static var fps: int = 60
static var is_headless: bool = DisplayServer.get_name() == "headless"
static var is_quitting: bool = false
# Each `while` reads this, and calls on_late_loop() if it is true.
static var is_late: bool = false
static var on_hang: Callable
# In pixels of the window.
static var pointer: Vector2 = Vector2.ZERO
# The events that no person made, and that Godot has yet to deliver, by their ids.
static var expected: Dictionary = {}
# Without a window Godot forgets the mode, and games look at it before they turn the camera.
static var mouse_mode: Input.MouseMode:
	get:
		return mouse_mode if is_headless else Input.mouse_mode
	set(mode):
		mouse_mode = mode
		Input.mouse_mode = mode

static var _seeds: RandomNumberGenerator = RandomNumberGenerator.new()
static var _epoch: float = 0.0
static var _waited_usec: int = 0
static var _reads: int = 0
static var _read_frame: int = 0


static func begin(first_seed: int, epoch: float, frames_a_second: int) -> void:
	_seeds.seed = first_seed
	_epoch = epoch
	fps = frames_a_second
	randomize_all()


static func next_seed() -> int:
	return _seeds.randi()


static func randomize_all() -> void:
	seed(next_seed())


static func randomize_one(target: Variant) -> void:
	if target is RandomNumberGenerator:
		target.seed = next_seed()
	else:
		target.randomize()


static func new_generator() -> RandomNumberGenerator:
	var generator = RandomNumberGenerator.new()
	generator.seed = next_seed()
	return generator


static func get_ticks_usec() -> int:
	# The frames stand still while the game waits for a thread, which may itself wait for the clock.
	if not _is_main_thread():
		return Time.get_ticks_usec()
	var frame = Engine.get_process_frames()
	_reads = _reads + 1 if frame == _read_frame else 0
	_read_frame = frame
	if _reads > PATIENT_READS:
		_waited_usec += USEC_PER_READ
	return frame * 1000000 / fps + _waited_usec


static func get_ticks_msec() -> int:
	return get_ticks_usec() / 1000


static func get_unix_time_from_system() -> float:
	return _epoch + get_ticks_usec() / 1000000.0


static func get_datetime_dict_from_system(utc: bool = false) -> Dictionary:
	var now = Time.get_datetime_dict_from_unix_time(_seconds(utc))
	now["dst"] = false
	return now


static func get_date_dict_from_system(utc: bool = false) -> Dictionary:
	return Time.get_date_dict_from_unix_time(_seconds(utc))


static func get_time_dict_from_system(utc: bool = false) -> Dictionary:
	return Time.get_time_dict_from_unix_time(_seconds(utc))


static func get_datetime_string_from_system(utc: bool = false, use_space: bool = false) -> String:
	return Time.get_datetime_string_from_unix_time(_seconds(utc), use_space)


static func get_date_string_from_system(utc: bool = false) -> String:
	return Time.get_date_string_from_unix_time(_seconds(utc))


static func get_time_string_from_system(utc: bool = false) -> String:
	return Time.get_time_string_from_unix_time(_seconds(utc))


static func get_frames_per_second() -> float:
	return fps


static func delay_usec(usec: int) -> void:
	if _is_main_thread():
		_waited_usec += maxi(usec, 0)
	else:
		OS.delay_usec(usec)


static func delay_msec(msec: int) -> void:
	delay_usec(msec * 1000)


static func get_cmdline_args() -> PackedStringArray:
	var args = OS.get_cmdline_args()
	var at = args.rfind("--script")
	return args if at < 0 else args.slice(0, at) + args.slice(at + 2)


static func window_is_focused(_window: int = 0) -> bool:
	return true


static func parse_input_event(event: InputEvent) -> void:
	expected[event.get_instance_id()] = true
	Input.parse_input_event(event)


static func get_mouse_mode() -> Input.MouseMode:
	return mouse_mode


static func set_mouse_mode(mode: Input.MouseMode) -> void:
	mouse_mode = mode


# With a window, Godot asks the desktop where the pointer is.
static func get_mouse_position(target: Variant) -> Vector2:
	var is_on_screen = target is Window or (target is SubViewport and target.get_parent() is SubViewportContainer)
	return target.get_screen_transform().affine_inverse() * pointer if is_on_screen else target.get_mouse_position()


static func get_global_mouse_position(target: Variant) -> Vector2:
	if not (target is CanvasItem and target.is_inside_tree()):
		return target.get_global_mouse_position()
	return target.get_canvas_transform().affine_inverse() * get_mouse_position(target.get_viewport())


static func get_local_mouse_position(target: Variant) -> Vector2:
	if not (target is CanvasItem and target.is_inside_tree()):
		return target.get_local_mouse_position()
	return target.get_global_transform().affine_inverse() * get_global_mouse_position(target)


static func mouse_get_position() -> Vector2i:
	return DisplayServer.window_get_position() + Vector2i(pointer)


static func warp_mouse(target: Variant, to: Vector2) -> void:
	move_pointer(target.get_screen_transform() * to if target is Viewport else to)


static func move_pointer(to: Vector2) -> void:
	pointer = to
	# For Godot's own polling, as in hovering over an Area2D. Elsewhere the pointer is always a person's.
	if DisplayServer.get_name() == "X11":
		Input.warp_mouse(to)


# Godot does not tell that it is about to quit, and the probe must not hold it then.
static func quit(tree: SceneTree, exit_code: int = 0) -> void:
	is_quitting = true
	tree.quit(exit_code)


static func on_late_loop() -> bool:
	if _is_main_thread():
		is_late = false
		on_hang.call()
	return false


static func _seconds(utc: bool) -> int:
	return int(get_unix_time_from_system()) + (0 if utc else Time.get_time_zone_from_system().bias * 60)


static func _is_main_thread() -> bool:
	return OS.get_thread_caller_id() == OS.get_main_thread_id()
