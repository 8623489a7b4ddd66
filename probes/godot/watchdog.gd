# Notices a frame that does not end. A thread cannot read another's stack, so the game's own `while` gives the trace.
extends RefCounted

const StandIns = preload("stand_ins.gd")

const LOOK_MSEC = 25


class Watch:
	var is_held = false
	var is_over = false

	func run(seconds):
		var frame = -1
		var since = 0
		var has_told = false
		while not is_over:
			OS.delay_msec(LOOK_MSEC)
			if is_held or frame != Engine.get_process_frames():
				frame = Engine.get_process_frames()
				since = Time.get_ticks_msec()
				has_told = false
				StandIns.is_late = false
			elif not has_told and Time.get_ticks_msec() - since >= seconds * 1000 - LOOK_MSEC:
				has_told = true
				StandIns.is_late = true


var is_held: bool:
	set(value):
		_watch.is_held = value

var _watch = Watch.new()
var _thread = Thread.new()


func _init(seconds, errors):
	StandIns.on_hang = errors.hang
	_thread.start(_watch.run.bind(seconds))


func _notification(what):
	if what == NOTIFICATION_PREDELETE:
		_watch.is_over = true
		_thread.wait_to_finish()
