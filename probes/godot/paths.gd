# Follows a path, as Main/Player:items.0, by looking names up. Nothing in it is run as code.
extends RefCounted

const MOST_NAMES = 2000
const MOST_KEYS_COMPARED = 20000
const PARTS = {
	TYPE_VECTOR2: ["x", "y"], TYPE_VECTOR2I: ["x", "y"], TYPE_VECTOR3: ["x", "y", "z"], TYPE_VECTOR3I: ["x", "y", "z"],
	TYPE_VECTOR4: ["x", "y", "z", "w"], TYPE_VECTOR4I: ["x", "y", "z", "w"], TYPE_QUATERNION: ["x", "y", "z", "w"],
	TYPE_COLOR: ["r", "g", "b", "a"], TYPE_PLANE: ["normal", "d"], TYPE_BASIS: ["x", "y", "z"],
	TYPE_RECT2: ["position", "size"], TYPE_RECT2I: ["position", "size"], TYPE_AABB: ["position", "size"],
	TYPE_TRANSFORM2D: ["x", "y", "origin"], TYPE_TRANSFORM3D: ["basis", "origin"], TYPE_PROJECTION: ["x", "y", "z", "w"],
}
const HEADINGS = PROPERTY_USAGE_CATEGORY | PROPERTY_USAGE_GROUP | PROPERTY_USAGE_SUBGROUP


# Gives {value, path, trail}, where the trail has each [holder, key] after the node; or else {missing}.
static func follow(path: String, with_names: bool = true) -> Dictionary:
	var colon = path.find(":")
	var nodes = path if colon < 0 else path.left(colon)
	var node = Engine.get_main_loop().root
	var names = nodes.split("/", false)
	if not names.is_empty() and names[0] == "root" and (nodes.begins_with("/") or not node.has_node("root")):
		names.remove_at(0)
	for name in names:
		var child = node.get_node_or_null(name)
		if child == null:
			var children = node.get_children().slice(0, MOST_NAMES) if with_names else []
			return _missing(of_node(node), name, children.map(func(it): return str(it.name)))
		node = child
	var found = {"value": node, "path": of_node(node), "trail": []}
	var rest = "" if colon < 0 else path.substr(colon + 1)
	while rest != "":
		var name = _first_name(rest)
		rest = rest.substr(name.length() + 1)
		if name.begins_with('"') and JSON.parse_string(name) is String:
			name = JSON.parse_string(name)
		var key = _key_of(found.value, name)
		if key.is_empty():
			var there = _all_names(found.value) if with_names else []
			return _missing(found.path, name, there.map(func(it): return name_of(it)))
		found.trail.append([found.value, key[0]])
		found.value = part(found.value, key[0])
		found.path = joined(found.path, key[0])
	return found


static func of_node(node: Node) -> String:
	return str(node.get_path()).trim_prefix("/root").trim_prefix("/")


static func joined(path: String, key) -> String:
	var name = name_of(key)
	if name == "" or name.contains(".") or name.contains(":") or name.begins_with('"'):
		name = JSON.stringify(name)
	return path + ("." if path.contains(":") else ":") + name


# A key as text, with no address in it.
static func name_of(key) -> String:
	if typeof(key) != TYPE_OBJECT:
		return "<%s>" % type_string(typeof(key)) if typeof(key) >= TYPE_RID else str(key).left(200)
	if not is_instance_valid(key):
		return "<freed>"
	return "<%s %s>" % [type_of(key), of_node(key)] if key is Node and key.is_inside_tree() else "<%s>" % type_of(key)


static func type_of(value) -> String:
	if typeof(value) != TYPE_OBJECT:
		return type_string(typeof(value))
	if not is_instance_valid(value):
		return "Nil"
	var script = value.get_script()
	var name = script.get_global_name() if script != null and script.has_method("get_global_name") else ""
	return str(name) if name != "" else value.get_class()


static func part(holder, key):
	return holder.get(key) if typeof(holder) == TYPE_OBJECT else holder[key]


# For an entry that nobody has asked for by name. A getter is the game's code, and might change something.
static func glance(holder, key):
	return "<getter>" if typeof(holder) == TYPE_OBJECT and _has_getter(holder, key) else part(holder, key)


static func count_of(value) -> int:
	return value.size() if typeof(value) >= TYPE_DICTIONARY else keys_of(value, MOST_NAMES).size()


# The first keys of what has any. Those of an object are its script's variables.
static func keys_of(value, most: int) -> Array:
	var type = typeof(value)
	if type >= TYPE_ARRAY:
		return range(mini(value.size(), most))
	var keys = []
	if type == TYPE_DICTIONARY:
		for key in value:
			if keys.size() >= most:
				break
			keys.append(key)
	elif type == TYPE_OBJECT and is_open(value) and value.get_script() != null:
		for property in value.get_script().get_script_property_list():
			if property.usage & PROPERTY_USAGE_SCRIPT_VARIABLE and keys.size() < most:
				keys.append(property.name)
	return PARTS.get(type, keys)


# An adapter holds a token, in every release under this name. The probe is in the SceneTree's metadata.
static func is_open(object) -> bool:
	if not is_instance_valid(object) or is_same(object, Engine.get_main_loop().get_meta("_gabp_probe")):
		return false
	return not ("_token" in object and object.has_method("add_tool"))


static func _has_getter(object: Object, name: String) -> bool:
	return object.has_method("@%s_getter" % name)


# A name in double quotes may hold dots.
static func _first_name(rest: String) -> String:
	var at = 0
	if rest.begins_with('"'):
		at = 1
		while at < rest.length() and rest[at] != '"':
			at += 2 if rest[at] == "\\" else 1
	while at < rest.length() and rest[at] != "." and rest[at] != ":":
		at += 1
	return rest.left(at)


# The key in a list, which is empty if there is none.
static func _key_of(holder, name: String) -> Array:
	var type = typeof(holder)
	if type == TYPE_OBJECT:
		return [name] if is_open(holder) and (_has_getter(holder, name) or name in holder) else []
	if type >= TYPE_ARRAY:
		return [int(name)] if name.is_valid_int() and int(name) >= -holder.size() and int(name) < holder.size() else []
	if type != TYPE_DICTIONARY:
		return [name] if name in PARTS.get(type, []) else []
	# A typed dictionary raises an error for a key of another type.
	var key_type = holder.get_typed_key_builtin() if Engine.get_version_info().hex >= 0x040400 else TYPE_NIL
	if key_type in [TYPE_NIL, TYPE_STRING, TYPE_STRING_NAME] and holder.has(name):
		return [name]
	if key_type in [TYPE_NIL, TYPE_INT] and name.is_valid_int() and holder.has(int(name)):
		return [int(name)]
	for key in keys_of(holder, MOST_KEYS_COMPARED):
		if name_of(key) == name:
			return [key]
	return []


static func _all_names(value) -> Array:
	var names = keys_of(value, MOST_NAMES).duplicate()
	if typeof(value) == TYPE_OBJECT and is_open(value):
		for property in value.get_property_list():
			if not property.usage & (HEADINGS | PROPERTY_USAGE_SCRIPT_VARIABLE):
				names.append(property.name)
		if value.get_script() != null:
			names.append_array(value.get_script().get_script_method_list().map(func(it): return it.name))
	return names.slice(0, MOST_NAMES)


static func _missing(under: String, name: String, names: Array) -> Dictionary:
	return {"missing": {"under": under, "name": name, "names": names}}
