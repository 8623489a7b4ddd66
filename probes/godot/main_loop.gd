# What `godot --script` runs. It starts the probe and then the game, as Godot would have.
# A project may make an error of any warning, so this file gives cause for none.
extends SceneTree

const WARNINGS: String = "debug/gdscript/warnings/enable"


func _init() -> void:
	var own: Script = get_script()
	var were_on: Variant = ProjectSettings.get_setting(WARNINGS)
	_set_warnings(false)
	var probe: GDScript = load(own.resource_path.get_base_dir().path_join("probe.gd"))
	var _probe: Object = probe.new(self)
	_set_warnings(were_on)


func _initialize() -> void:
	var probe: Object = get_meta("_gabp_probe")
	probe.call("start_game")


func _set_warnings(are_on: Variant) -> void:
	ProjectSettings.set_setting(WARNINGS, are_on)
	if ProjectSettings.has_signal("settings_changed"):
		var _error: int = ProjectSettings.emit_signal("settings_changed")
