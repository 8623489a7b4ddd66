# What comes before the game's first frame.
extends RefCounted

const StandIns = preload("stand_ins.gd")

# Until 4.4, a mounted pack hides the project's own files from DirAccess.
const MOUNTS_FROM = 0x040400
# What a worker thread would finish in one frame or in another.
const IN_THE_BACKGROUND = ["navigation/world/map_use_async_iterations", "navigation/world/region_use_async_iterations"]


# Lays the host's copies of the scripts, which call stand_ins.gd, over the game's. False if a randomize() is left.
static func mount_scripts(launch, folder, errors) -> bool:
	if launch.copies.is_empty():
		return not launch.reseeds
	var pack = folder.path_join("scripts.pck")
	var packer = PCKPacker.new()
	if Engine.get_version_info().hex >= MOUNTS_FROM and packer.pck_start(pack) == OK:
		for path in launch.copies:
			packer.add_file(path, folder.path_join(launch.copies[path]))
		if packer.flush() == OK and ProjectSettings.load_resource_pack(pack):
			return not launch.reseeds
	if not launch.unsteady.is_empty():
		var places = ", ".join(launch.unsteady)
		errors.warn("A run may not repeat: %s read the real clock, or seed from it. Use Godot 4.4 or later." % places)
	return launch.unsteady.is_empty() and not launch.reseeds


static func prepare(tree: SceneTree, launch, inputs):
	for setting in IN_THE_BACKGROUND:
		ProjectSettings.set_setting(setting, false)
	# It would bend a frame's length towards the physics ticks.
	Engine.physics_jitter_fix = 0
	var on_entered = func():
		if StandIns.is_headless:
			tree.root.size = _window_size(launch)
		inputs.take_window()
	if tree.root.is_inside_tree():
		on_entered.call()
	else:
		tree.root.tree_entered.connect(on_entered, CONNECT_ONE_SHOT)


# With --script, Godot loads the autoloads and a scene that the command names, but no main scene and no main loop.
static func load_game(tree: SceneTree, errors):
	tree.root.tree_entered.connect(func(): _restore_main_loop(tree), CONNECT_ONE_SHOT)
	if tree.current_scene != null:
		return
	var path = ProjectSettings.get_setting_with_override("application/run/main_scene")
	var packed = load(path) if path != "" else null
	var scene = packed.instantiate() if packed is PackedScene else null
	if scene != null:
		tree.root.add_child(scene)
		tree.current_scene = scene
		return
	var message = "The main scene %s could not be loaded" % path
	if path == "":
		message = "The project has no main scene: set application/run/main_scene, or name a scene in the command"
	printerr(message)
	if errors != null:
		errors.fatal(message, "project.godot")
	StandIns.is_quitting = true
	tree.quit(1)


static func _restore_main_loop(tree: SceneTree):
	var type = ProjectSettings.get_setting_with_override("application/run/main_loop_type")
	var own = ProjectSettings.get_global_class_list().filter(func(it): return it["class"] == type)
	tree.set_script(null if own.is_empty() else load(own[0].path))
	if not own.is_empty() and tree.has_method("_initialize"):
		tree.call("_initialize")


static func _window_size(launch) -> Vector2i:
	if launch.has("size"):
		return Vector2i(launch.size[0], launch.size[1])
	var size = Vector2i()
	for axis in 2:
		var side = ["width", "height"][axis]
		size[axis] = ProjectSettings.get_setting_with_override("display/window/size/window_%s_override" % side)
		if size[axis] <= 0:
			size[axis] = ProjectSettings.get_setting_with_override("display/window/size/viewport_" + side)
	return size
