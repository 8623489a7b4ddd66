extends Area2D

const PIXELS_PER_TICK = 4


func _physics_process(_delta: float) -> void:
	position += Input.get_vector("left", "right", "up", "down") * PIXELS_PER_TICK
	position = position.clamp(Vector2.ZERO, get_viewport_rect().size)
