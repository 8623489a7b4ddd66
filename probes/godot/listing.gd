# The answer to probe/tree: nodes, and then the variables of their scripts.
extends RefCounted

const Paths = preload("paths.gd")
const Places = preload("places.gd")
const Texts = preload("texts.gd")
const Values = preload("values.gd")

const MOST_LISTED = 100
const MOST_NODES = 150000
const MOST_VALUES = 20000
const MOST_KEYS = 1000
const LONGEST = 80

var _sought = ""
var _listed = []
# A search for "player" also finds each AnimationPlayer, so those whose name begins with it come first.
var _best = []
var _omitted = 0
var _is_unfinished = false
# Each {value, path, depth} whose entries are still to be listed.
var _holders = []


func list(args):
	var found = Paths.follow(args.get("path", ""))
	if not found.has("value"):
		return found
	_sought = args.get("match", "")
	var depth = args.get("depth", 2 if _sought == "" else 64)
	_holders.append({"value": found.value, "path": found.path, "depth": depth})
	if typeof(found.value) == TYPE_OBJECT and is_instance_valid(found.value) and found.value is Node:
		if found.value.is_inside_tree():
			_list_nodes(found.value, depth)
	_list_values()
	var nodes = _best + _listed
	var result = {"nodes": nodes.slice(0, MOST_LISTED), "omitted": _omitted + maxi(nodes.size() - MOST_LISTED, 0)}
	if _is_unfinished:
		result["isUnfinished"] = true
	return result


func _list_nodes(top: Node, depth: int):
	var level = top.get_children()
	# Autoloads come before the scene, and are of less interest.
	var scene = top.get_tree().current_scene
	if scene != null and scene.get_parent() == top:
		level.erase(scene)
		level.push_front(scene)
	var met = 0
	while depth > 0 and not level.is_empty():
		depth -= 1
		var below = []
		for node in level:
			met += 1
			if met > MOST_NODES:
				_is_unfinished = true
				return
			if _sought == "" or _is_sought(node):
				_add(node.name, _of_node.bind(node))
			if depth > 0:
				below.append_array(node.get_children())
				if node.get_script() != null and _holders.size() < MOST_KEYS:
					_holders.append({"value": node, "path": Paths.of_node(node), "depth": depth})
		level = below


func _list_values():
	var met = 0
	var seen = []
	var next = 0
	while next < _holders.size():
		var holder = _holders[next]
		next += 1
		var keys = Paths.keys_of(holder.value, MOST_KEYS)
		if _sought == "":
			_omitted += Paths.count_of(holder.value) - keys.size()
		for key in keys:
			met += 1
			if met > MOST_VALUES:
				_is_unfinished = true
				return
			var value = Paths.glance(holder.value, key)
			var type = typeof(value)
			var is_sought = _sought == "" or _has(Paths.name_of(key)) or (type == TYPE_STRING and _has(value.left(2000)))
			if is_sought or (type == TYPE_OBJECT and _has(Paths.type_of(value))):
				_add(Paths.name_of(key), _of_value.bind(value, Paths.joined(holder.path, key)))
			var is_holder = type >= TYPE_DICTIONARY or (type == TYPE_OBJECT and Paths.is_open(value) and not (value is Node))
			if is_holder and holder.depth > 1 and seen.size() < MOST_LISTED * 3:
				if not seen.any(func(it): return is_same(it, value)):
					seen.append(value)
					_holders.append({"value": value, "path": Paths.joined(holder.path, key), "depth": holder.depth - 1})
			elif is_holder and holder.depth > 1:
				_is_unfinished = true


func _has(text: String) -> bool:
	return text.findn(_sought) >= 0


func _is_sought(node: Node) -> bool:
	if _has(node.name) or _has(node.get_class()) or ((node is Control or node is Label3D) and _has(Texts.of(node))):
		return true
	return node.get_script() != null and _has(Paths.type_of(node))


func _add(name: String, describe: Callable):
	var entries = _best if _sought != "" and name.findn(_sought) == 0 else _listed
	if entries.size() < MOST_LISTED:
		entries.append(describe.call())
	else:
		_omitted += 1


func _of_node(node: Node) -> Dictionary:
	var entry = {"path": Paths.of_node(node), "type": Paths.type_of(node)}
	if Texts.of(node) != "":
		entry["text"] = Texts.of(node).left(LONGEST)
	if node is Control and Places.transform_of(node) != null:
		entry["box"] = Places.numbers_of(Places.transform_of(node) * Rect2(Vector2.ZERO, node.size))
	if (node is CanvasItem or node is Node3D) and not node.is_visible_in_tree():
		entry["hidden"] = true
	elif (node is CanvasLayer or node is Window) and not node.visible:
		entry["hidden"] = true
	if node is BaseButton and node.disabled:
		entry["disabled"] = true
	if node.get_child_count() > 0:
		entry["children"] = node.get_child_count()
	return entry


func _of_value(value, path: String) -> Dictionary:
	var entry = {"path": path, "type": Paths.type_of(value)}
	var type = typeof(value)
	if type == TYPE_OBJECT and is_instance_valid(value) and value is Node:
		entry["value"] = Paths.name_of(value).left(LONGEST)
	elif type == TYPE_OBJECT or type >= TYPE_DICTIONARY:
		entry["children"] = Paths.count_of(value)
	else:
		var json = Values.new().of(value)
		entry["value"] = json.left(LONGEST) if json is String else json
	return entry
