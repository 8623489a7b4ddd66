# The picture is the window: a stretched game is as large as a player sees it, between its black bars.
extends RefCounted


static func will_be_drawn() -> bool:
	if not DisplayServer.window_can_draw() or not RenderingServer.render_loop_enabled:
		return false
	return not OS.low_processor_usage_mode or RenderingServer.has_changed()


static func save(root: Window, path: String) -> bool:
	var image = root.get_texture().get_image()
	var file = FileAccess.open(path, FileAccess.WRITE)
	if image == null or file == null:
		return false
	var is_linear = image.get_format() in [Image.FORMAT_RGBH, Image.FORMAT_RGBAH]
	image.convert(Image.FORMAT_RGBA8)
	if is_linear and RenderingServer.get_rendering_device() != null and image.has_method("linear_to_srgb"):
		image.call("linear_to_srgb")
	if image.get_size() != root.size:
		var area = root.get_final_transform() * root.global_canvas_transform.affine_inverse() * root.get_visible_rect()
		image.resize(roundi(area.size.x), roundi(area.size.y), Image.INTERPOLATE_NEAREST)
		var window = Image.create(root.size.x, root.size.y, false, Image.FORMAT_RGBA8)
		window.blit_rect(image, Rect2i(Vector2i.ZERO, image.get_size()), Vector2i(area.position.round()))
		image = window
	file.store_buffer(image.get_data())
	file.close()
	return true
