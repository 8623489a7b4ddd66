# Finds what would take a click that is meant for a control. Godot's own search is not open to scripts.
extends RefCounted

const Places = preload("places.gd")

# For each viewport, the controls that take the mouse, each with its box and its rank.
var _takers = {}
var _indexes = {}


# The controls come in the order of the tree.
func _init(controls: Array):
	for control in controls:
		_indexes[control] = _indexes.size()
		if filter_of(control) == Control.MOUSE_FILTER_IGNORE or not control.is_visible_in_tree():
			continue
		var transform = Places.transform_of(control)
		if transform != null and transform.determinant() != 0:
			var viewport = control.get_viewport()
			if not _takers.has(viewport):
				_takers[viewport] = []
			var box = transform * Rect2(Vector2.ZERO, control.size)
			_takers[viewport].append({"control": control, "box": box, "rank": _rank_of(control)})


static func filter_of(control: Control) -> int:
	if control.has_method("get_mouse_filter_with_override"):
		return control.call("get_mouse_filter_with_override")
	return control.mouse_filter


# The window or control above this one at that point of the picture, or null.
func over(control: Control, point: Vector2) -> Node:
	var viewport = control.get_viewport()
	var cover = _window_over(viewport, point)
	if cover == null and viewport is SubViewport:
		cover = over(viewport.get_parent(), point)
	if cover != null:
		return cover
	var rank = _rank_of(control)
	for taker in _takers.get(viewport, []):
		if taker.box.has_point(point) and taker.rank > rank and _takes(taker.control, point):
			cover = taker.control
			rank = taker.rank
	return null if cover == null or _hands_on(cover, control) else cover


func _takes(control: Control, point: Vector2) -> bool:
	var local = Places.transform_of(control).affine_inverse() * point
	if control.get_script() != null and control.has_method("_has_point") and not control._has_point(local):
		return false
	return Rect2(Vector2.ZERO, control.size).has_point(local) and Places.clip_of(control).has_point(point)


func _hands_on(cover: Node, control: Control) -> bool:
	while cover is CanvasItem and cover != control:
		if cover is Control and filter_of(cover) == Control.MOUSE_FILTER_STOP:
			return false
		cover = cover.get_parent()
	return cover == control


func _window_over(viewport: Viewport, point: Vector2) -> Window:
	var embedder = Places.embedder_of(viewport) if viewport is Window and viewport.get_parent() != null else viewport
	var windows = embedder.get_embedded_subwindows()
	windows.reverse()
	for window in windows:
		if window == viewport:
			break
		var box = Places.of_viewport(embedder) * Rect2(window.position, window.size)
		if window.exclusive or (box.has_point(point) and not window.mouse_passthrough):
			return window
	return null


# A click goes by layer and by the order of the tree, whatever z_index says.
func _rank_of(control: Control) -> Array:
	var top = control
	while not top.top_level and top.get_parent() is Control:
		top = top.get_parent()
	var layer = control.get_canvas_layer_node() if control.has_method("get_canvas_layer_node") else null
	return [0 if layer == null else layer.layer, _indexes.get(top, 0), _indexes.get(control, 0)]
