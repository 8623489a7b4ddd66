# The Godot example with no probe. games.ts says what a bare game does.
extends SceneTree

var lead := int(OS.get_environment("BARE").get_slice(" ", 1))
var frames := int(OS.get_environment("BARE").get_slice(" ", 2))
var frame := 0
var began: int


func _initialize() -> void:
	change_scene_to_file("res://field.tscn")


func _process(_delta: float) -> bool:
	frame += 1
	if frame == lead:
		began = Time.get_ticks_usec()
	if frame < lead + frames:
		return false
	print("bare rate ", frames * 1e6 / (Time.get_ticks_usec() - began))
	return true
