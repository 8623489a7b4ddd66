# The lines of text that the game's controls show, and why one cannot be clicked.
extends RefCounted

const Covers = preload("covers.gd")
const Paths = preload("paths.gd")
const Places = preload("places.gd")
const Texts = preload("texts.gd")

const MOST = 1000
const MOST_CONTROLS = 4000

var _controls: Array
var _covers


func _init(root: Window):
	_controls = root.find_children("*", "Control", true, false)
	if _controls.size() > MOST_CONTROLS:
		_controls = _controls.filter(_is_in_its_viewport).slice(0, MOST_CONTROLS)
	_covers = Covers.new(_controls)


func all() -> Array:
	var seen = []
	var hidden = []
	for control in _controls:
		var transform = Places.transform_of(control) if Texts.has_any(control) else null
		if transform == null:
			continue
		var is_shown = Places.is_shown(control)
		if not is_shown and hidden.size() >= MOST:
			continue
		var clip = Places.clip_of(control) if is_shown else Rect2()
		for line in Texts.lines_of(control, is_shown):
			var label = _label(control, line, transform * line.box, clip, is_shown)
			(hidden if label.has("isHidden") else seen).append(label)
		if seen.size() >= MOST:
			break
	return (seen + hidden).slice(0, MOST)


func _is_in_its_viewport(control: Control) -> bool:
	var box = control.get_global_transform_with_canvas() * Rect2(Vector2.ZERO, control.size)
	return control.is_visible_in_tree() and box.intersects(control.get_viewport_rect())


func _label(control: Control, line, box: Rect2, clip: Rect2, is_shown: bool) -> Dictionary:
	var label = {"text": line.text}
	if not is_shown:
		label.merge({"refusal": "hidden", "isHidden": true})
	elif not box.intersection(clip).has_area():
		label.merge({"refusal": "out of view", "isHidden": true})
	else:
		box = box.intersection(clip)
		label.merge(_refusal(control, line, box))
	var numbers = Places.numbers_of(box)
	label.merge({"x": numbers[0], "y": numbers[1], "width": maxi(numbers[2], 1), "height": maxi(numbers[3], 1)})
	return label


func _refusal(control: Control, line, box: Rect2) -> Dictionary:
	var button = control
	while button is Control and not (button is BaseButton):
		button = button.get_parent()
	var is_caption = (control is Label or control is RichTextLabel)
	var cover = _covers.over(control, box.get_center())
	if cover != null and not (is_caption and _leaves_alone(cover, button)):
		var refusal = {"refusal": "covered by " + Paths.of_node(cover)}
		if _hides(cover, control, box):
			refusal["isHidden"] = true
		return refusal
	if line.get("is_disabled", false) or (button is BaseButton and button.disabled):
		return {"refusal": "disabled"}
	if is_caption and not (button is BaseButton):
		return {}
	var target = button if is_caption else control
	if not target.can_process():
		return {"refusal": "paused"}
	return {"refusal": "set to ignore the mouse"} if Covers.filter_of(target) == Control.MOUSE_FILTER_IGNORE else {}


# A caption may lie under the blank button that it names, or under a container that lets clicks through.
func _leaves_alone(cover: Node, button: Node) -> bool:
	if button is BaseButton or cover is Window:
		return false
	return Texts.of(cover) == "" if cover is BaseButton else Covers.filter_of(cover) == Control.MOUSE_FILTER_PASS


func _hides(cover: Node, control: Control, box: Rect2) -> bool:
	if cover is Window:
		return not cover.transparent_bg and (Places.of_viewport(cover) * cover.get_visible_rect()).encloses(box)
	if not (cover is ColorRect) or cover.z_index < control.z_index or cover.material != null:
		return false
	var opacity = cover.color.a * cover.self_modulate.a
	var item = cover
	while item is CanvasItem:
		opacity *= item.modulate.a
		item = item.get_parent()
	return opacity >= 1 and (Places.transform_of(cover) * Rect2(Vector2.ZERO, cover.size)).encloses(box)
