# The first coin lies to the player's right. The others fall anywhere, but never near the player.
extends Node2D

const Coin = preload("res://coin.tscn")
const COINS = 5
const NEAREST = 160

var score: int = 0


func _ready() -> void:
	randomize()
	_add_coin($Player.position + Vector2(80, 0))
	for _count in COINS - 1:
		_add_coin(_free_place())


func _on_coin_touched(coin: Area2D) -> void:
	coin.queue_free()
	score += 1
	$Score.text = "Score: %d" % score
	_add_coin.call_deferred(_free_place())


func _add_coin(place: Vector2) -> void:
	var coin: Area2D = Coin.instantiate()
	coin.position = place
	$Coins.add_child(coin, true)


func _free_place() -> Vector2:
	var place: Vector2 = $Player.position
	while place.distance_to($Player.position) < NEAREST:
		place = Vector2(randi_range(20, 620), randi_range(60, 460))
	return place
