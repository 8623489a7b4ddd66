# Where a control is in the picture.
extends RefCounted


# From a control's own coordinates to the picture's. Null in a viewport that only a texture shows.
static func transform_of(item: CanvasItem):
	var outer = of_viewport(item.get_viewport())
	return null if outer == null else outer * item.get_global_transform_with_canvas()


static func of_viewport(viewport: Viewport):
	var parent = viewport.get_parent()
	if parent == null:
		return viewport.get_final_transform()
	if viewport is Window:
		var outer = of_viewport(embedder_of(viewport))
		return null if outer == null else outer.translated_local(viewport.position) * viewport.get_final_transform()
	var container = transform_of(parent) if parent is SubViewportContainer else null
	if container == null:
		return null
	var shrink = parent.stretch_shrink if parent.stretch else 1
	return container.scaled_local(Vector2(shrink, shrink)) * viewport.get_final_transform()


static func embedder_of(window: Window) -> Viewport:
	var viewport = window.get_parent().get_viewport()
	while not viewport.gui_embed_subwindows and viewport.get_parent() != null:
		viewport = viewport.get_parent().get_viewport()
	return viewport


# The part of the picture to which its containers and its viewport confine a control.
static func clip_of(control: Control) -> Rect2:
	var viewport = control.get_viewport()
	var clip = of_viewport(viewport) * viewport.global_canvas_transform.affine_inverse() * viewport.get_visible_rect()
	if viewport is SubViewport:
		clip = clip.intersection(clip_of(viewport.get_parent()))
	var item = control
	while item is CanvasItem:
		if item is Control and item.clip_contents:
			clip = clip.intersection(transform_of(item) * Rect2(Vector2.ZERO, item.size))
		item = null if item.top_level else item.get_parent()
	return clip


static func is_shown(control: Control) -> bool:
	if not control.is_visible_in_tree():
		return false
	var opacity = control.self_modulate.a
	var item = control
	while item is CanvasItem:
		opacity *= item.modulate.a
		item = item.get_parent()
	var viewport = control.get_viewport()
	return opacity > 0.01 and (viewport.visible if viewport is Window else is_shown(viewport.get_parent()))


static func numbers_of(box: Rect2) -> Array:
	if not box.is_finite():
		return [0, 0, 0, 0]
	return [roundi(box.position.x), roundi(box.position.y), roundi(box.size.x), roundi(box.size.y)]
