# The text of each kind of control as the player reads it: lines of {text, box, is_disabled}, in its own coordinates.
extends RefCounted

const MOST_LINES = 200
const MOST_CHARACTERS = 4000


# The whole text of a control that has one.
static func of(node: Node) -> String:
	if node is RichTextLabel:
		return node.get_parsed_text()
	if node is LineEdit and node.secret and node.text != "":
		return node.secret_character.left(1).repeat(mini(node.text.length(), MOST_CHARACTERS))
	if node is LineEdit or node is TextEdit:
		return node.text if node.text != "" else _translated(node, node.placeholder_text)
	if node is Label and node.uppercase:
		return _translated(node, node.text).to_upper()
	if node is Label or node is Label3D or node is Button or node is LinkButton:
		return _translated(node, node.text)
	return ""


static func has_any(control: Control) -> bool:
	if control is Label or control is BaseButton or control is RichTextLabel or control is LineEdit:
		return true
	if control is TextEdit or control is TabBar or control is ItemList or control is Tree or control is MenuBar:
		return true
	return control is ProgressBar or control.is_class("FoldableContainer") or _menu_of(control) != null


static func lines_of(control: Control, is_shown: bool) -> Array:
	var lines = []
	var whole = Rect2(Vector2.ZERO, control.size)
	if not is_shown:
		# To measure text that has never been drawn would lay it out, which the game could notice.
		lines = _stacked(of(control), whole)
	elif control is Label and control.has_method("get_character_bounds"):
		lines = _of_label(control)
	elif control is RichTextLabel:
		lines = _of_rich_text(control)
	elif control is TextEdit and control.text != "":
		lines = _of_editor(control)
	elif control is TabBar:
		lines = _of_tabs(control)
	elif control is ItemList:
		lines = _of_list(control)
	elif control is Tree:
		lines = _of_tree(control)
	elif control is MenuBar:
		lines = _of_menu_bar(control)
	elif control is ProgressBar:
		lines = [_line("%d%%" % (control.ratio * 100), whole)] if control.show_percentage else []
	elif control.is_class("FoldableContainer"):
		whole.size.y = _measure(control, "M").y + control.get_theme_stylebox("title_panel").get_minimum_size().y
		lines = [_line(_translated(control, control.get("title")), whole)]
	elif _menu_of(control) != null:
		lines = _of_menu(_menu_of(control), control)
	else:
		lines = _stacked(of(control), whole)
	return lines.filter(func(it): return it.text != "")


static func _line(text: String, box: Rect2, is_disabled: bool = false) -> Dictionary:
	return {"text": text.left(MOST_CHARACTERS).replace("\n", " ").strip_edges(), "box": box, "is_disabled": is_disabled}


static func _translated(node: Node, text: String) -> String:
	return node.call("atr", text) if node.has_method("atr") else node.tr(text)


static func _measure(node: Node, text: String) -> Vector2:
	var size = node.get_theme_font_size("font_size")
	return node.get_theme_font("font").get_string_size(text, HORIZONTAL_ALIGNMENT_LEFT, -1, size)


static func _stacked(text: String, box: Rect2) -> Array:
	var rows = text.left(MOST_CHARACTERS).split("\n").slice(0, MOST_LINES)
	var height = box.size.y / rows.size()
	return range(rows.size()).map(func(row): return _line(rows[row], Rect2(0, row * height, box.size.x, height)))


static func _of_label(label: Label) -> Array:
	var text = of(label)
	if label.visible_characters >= 0:
		text = text.left(label.visible_characters)
	var spans = []
	for at in mini(text.length(), MOST_CHARACTERS):
		var box = label.get_character_bounds(at) if text.unicode_at(at) > 32 else Rect2()
		if not box.has_area():
			continue
		if spans.is_empty() or spans[-1].box.position.y != box.position.y:
			spans.append({"from": at, "box": box})
		spans[-1].box = spans[-1].box.merge(box)
		spans[-1].to = at + 1
	return spans.map(func(it): return _line(text.substr(it.from, it.to - it.from), it.box))


static func _of_rich_text(label: RichTextLabel) -> Array:
	var text = label.get_parsed_text()
	if label.visible_characters >= 0:
		text = text.left(label.visible_characters)
	if not label.has_method("get_line_width") or (label.threaded and not label.call("is_finished")):
		return _stacked(text, Rect2(Vector2.ZERO, label.size))
	var corner = label.get_theme_stylebox("normal").get_offset()
	var content = Rect2(label.call("get_visible_content_rect"))
	var top = corner.y - label.get_v_scroll_bar().value
	if label.get("vertical_alignment") != VERTICAL_ALIGNMENT_TOP:
		top = content.position.y
	var count = label.get_line_count()
	var lines = []
	# A log shows its end.
	for row in range(maxi(count - MOST_LINES, 0) if label.scroll_following else 0, count):
		var y = top + label.get_line_offset(row)
		if y > label.size.y and label.clip_contents or lines.size() >= MOST_LINES:
			break
		var height = label.call("get_line_height", row)
		if y + height > 0:
			var span = label.call("get_line_range", row)
			# Godot does not tell where a centred line starts, but only where all of them together do.
			var box = Rect2(content.position.x, y, label.call("get_line_width", row), height)
			if label.text.contains("[center]") or label.get("horizontal_alignment") == HORIZONTAL_ALIGNMENT_CENTER:
				box.position.x = (label.size.x - box.size.x) / 2
			elif label.text.contains("[right]") or label.get("horizontal_alignment") == HORIZONTAL_ALIGNMENT_RIGHT:
				box.position.x = content.end.x - box.size.x
			lines.append(_line(text.substr(span.x, span.y - span.x), box))
	return lines


static func _of_editor(editor: TextEdit) -> Array:
	var lines = []
	var first = editor.get_first_visible_line()
	for row in range(first, mini(editor.get_last_full_visible_line() + 1, first + MOST_LINES)):
		var column = 0
		var parts = editor.get_line_wrapped_text(row)
		for wrap in parts.size():
			var start = editor.get_rect_at_line_column(row, column + 1) if parts[wrap] != "" else Rect2i(-1, -1, 0, 0)
			if start.position.y >= 0:
				var size = Vector2(editor.get_line_width(row, wrap), start.size.y)
				lines.append(_line(parts[wrap], Rect2(start.position, size)))
			column += parts[wrap].length()
	return lines


static func _of_tabs(bar: TabBar) -> Array:
	var lines = []
	for tab in range(bar.get_tab_offset(), mini(bar.tab_count, MOST_LINES)):
		var box = bar.get_tab_rect(tab)
		var is_in_view = lines.is_empty() or (box.end.x <= bar.size.x and box.position.x != lines[0].box.position.x)
		if not bar.is_tab_hidden(tab) and is_in_view:
			lines.append(_line(_translated(bar, bar.get_tab_title(tab)), box, bar.is_tab_disabled(tab)))
	return lines


static func _of_list(list: ItemList) -> Array:
	var lines = []
	var scrolled = list.get_v_scroll_bar().value
	var first = 0
	while list.item_count - first > MOST_LINES and list.get_item_rect(first + MOST_LINES / 4).end.y < scrolled:
		first += MOST_LINES / 4
	for item in range(first, mini(list.item_count, first + MOST_LINES)):
		var box = list.get_item_rect(item)
		box.position.y -= scrolled
		lines.append(_line(_translated(list, list.get_item_text(item)), box, list.is_item_disabled(item)))
	return lines


static func _of_tree(tree: Tree) -> Array:
	var lines = []
	var corner = tree.get_theme_stylebox("panel").get_offset()
	var top = corner.y
	if tree.column_titles_visible:
		var height = _measure(tree, "M").y + tree.get_theme_stylebox("title_button_normal").get_minimum_size().y
		var x = corner.x - tree.get_scroll().x
		for column in tree.columns:
			var width = tree.get_column_width(column)
			lines.append(_line(_translated(tree, tree.get_column_title(column)), Rect2(x, top, width, height)))
			x += width
		top += height
	var item = tree.get_item_at_position(Vector2(tree.size.x / 2, top + 4))
	while item != null and lines.size() < MOST_LINES and tree.get_item_area_rect(item).position.y < tree.size.y:
		for column in tree.columns:
			lines.append(_line(_translated(tree, item.get_text(column)), tree.get_item_area_rect(item, column)))
		item = item.get_next_visible()
	return lines


static func _of_menu_bar(bar: MenuBar) -> Array:
	var lines = []
	var x = 0
	for menu in 0 if bar.is_native_menu() else bar.get_menu_count():
		if not bar.is_menu_hidden(menu):
			var title = _translated(bar, bar.get_menu_title(menu))
			var size = _measure(bar, title) + bar.get_theme_stylebox("normal").get_minimum_size()
			lines.append(_line(title, Rect2(Vector2(x, 0), size), bar.is_menu_disabled(menu)))
			x += size.x + bar.get_theme_constant("h_separation")
	return lines


# A PopupMenu draws its items on the one plain control in its ScrollContainer.
static func _menu_of(control: Control) -> PopupMenu:
	var is_canvas = control.get_parent() is ScrollContainer and not (control is ScrollBar or control is Container)
	return control.get_viewport() as PopupMenu if is_canvas and not (control is TextureRect) else null


# Godot gives no item's box, so the heights are added up as it does.
static func _of_menu(menu: PopupMenu, canvas: Control) -> Array:
	var lines = []
	var y = 0
	var marks = maxi(menu.get_theme_icon("checked").get_height(), menu.get_theme_icon("radio_checked").get_height())
	for item in mini(menu.item_count, MOST_LINES * 5):
		var text = _translated(menu, menu.get_item_text(item))
		var height = int(_measure(menu, text if text != "" else "M").y)
		if menu.is_item_separator(item):
			height = maxi(height if text != "" else 0, menu.get_theme_stylebox("separator").get_minimum_size().y)
		elif menu.is_item_checkable(item):
			height = maxi(height, marks)
		var icon = menu.get_item_icon(item)
		if icon != null:
			var widths = [icon.get_width(), menu.get_theme_constant("icon_max_width"), menu.get_item_icon_max_width(item)]
			height = maxi(height, icon.get_height() * widths.filter(func(it): return it > 0).min() / icon.get_width())
		height += menu.get_theme_constant("v_separation")
		lines.append(_line(text, Rect2(0, y, canvas.size.x, height), menu.is_item_disabled(item)))
		y += height
	return lines
