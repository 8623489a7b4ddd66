# Lander: each turn is one second of falling. Touch down at 5 m/s or less.
# Enter burns and Escape coasts; an agent calls lander/burn.
extends Label

const GRAVITY = 2
const SAFE_SPEED = 5

var lander: Dictionary = {"height": 20, "speed": 4, "fuel": 12}
var adapter = preload("gabp.gd").new("lander")


func _ready() -> void:
	adapter.channel("lander/landed")
	adapter.add_tool("lander/burn", {
		"description": "Play one second. Gravity adds 2 m/s, and each unit of fuel takes 1 m/s away.",
		"params": {"fuel": {"type": "integer", "minimum": 0, "maximum": 5}},
	}, self, "_on_burn")
	_show()


func _process(_delta: float) -> void:
	adapter.poll()


func _input(event: InputEvent) -> void:
	if lander.height > 0 and event.is_action_pressed("ui_accept"):
		_play(int(min(3, lander.fuel)))
	elif lander.height > 0 and event.is_action_pressed("ui_cancel"):
		_play(0)


func _on_burn(args: Dictionary, request):
	if lander.height == 0:
		return request.fail("the flight is over")
	if args.fuel > lander.fuel:
		return request.fail("only %d fuel is left" % lander.fuel)
	_play(args.fuel)
	return lander


func _play(fuel: int) -> void:
	lander.fuel -= fuel
	lander.speed += GRAVITY - fuel
	lander.height = int(max(0, lander.height - lander.speed))
	_show()
	if lander.height == 0 and lander.speed <= SAFE_SPEED:
		adapter.emit("lander/landed", {"speed": lander.speed})
	elif lander.height == 0:
		adapter.attention("The lander crashed at %d m/s" % lander.speed)


func _show() -> void:
	text = "Height %d m, speed %d m/s, fuel %d" % [lander.height, lander.speed, lander.fuel]
	adapter.publish({"lander": lander})
