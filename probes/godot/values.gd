# Makes bounded JSON of a value.
extends RefCounted

const Paths = preload("paths.gd")
const Texts = preload("texts.gd")

const MOST_ENTRIES = 200
const MOST_IN_ALL = 1000
const DEEPEST = 4
const LONGEST = 2000
# Once a value has this many characters, its further texts are short.
const MOST_CHARACTERS = 20000
const SHORT = 40
# What a node shows of the engine's own properties, if it has them.
const NOTABLE = ["position", "size", "rotation", "velocity", "linear_velocity", "visible", "disabled", "value"]

var is_cut = false

var _left = MOST_IN_ALL
var _characters = 0
var _holders = []


static func result(value) -> Dictionary:
	var values = new()
	var json = values.of(value)
	return {"value": json, "cut": true} if values.is_cut else {"value": json}


func of(value):
	match typeof(value):
		TYPE_NIL, TYPE_BOOL, TYPE_INT:
			return value
		TYPE_FLOAT:
			return value if is_finite(value) else "<%s>" % value
		TYPE_STRING, TYPE_STRING_NAME, TYPE_NODE_PATH:
			var text = str(value).left(LONGEST if _characters < MOST_CHARACTERS else SHORT)
			_characters += text.length()
			is_cut = is_cut or text.length() < str(value).length()
			return text
		TYPE_CALLABLE:
			return "<function>"
		TYPE_SIGNAL:
			return "<signal>"
		TYPE_RID:
			return "<RID>"
		TYPE_OBJECT:
			if not is_instance_valid(value):
				return null
			if not Paths.is_open(value):
				return "<adapter>"
			if not _holders.is_empty() and (value is Node or Paths.count_of(value) == 0):
				var file = value.resource_path if value is Resource else ""
				return Paths.name_of(value) if file == "" else "<%s %s>" % [Paths.type_of(value), file]
	if _holders.size() >= DEEPEST or _holders.any(func(it): return typeof(value) >= TYPE_OBJECT and is_same(it, value)):
		is_cut = true
		return "<%s>" % Paths.type_of(value)
	_holders.append(value)
	var json = _entries(value)
	_holders.pop_back()
	return json


func _entries(value):
	var is_list = typeof(value) >= TYPE_ARRAY
	var json = [] if is_list else _summary(value) if typeof(value) == TYPE_OBJECT else {}
	var keys = Paths.keys_of(value, MOST_ENTRIES + 1)
	# Counted before any is entered, so that one large entry does not crowd out those after it.
	var count = mini(keys.size(), mini(MOST_ENTRIES - json.size(), _left))
	_left -= count
	is_cut = is_cut or count < keys.size()
	for key in keys.slice(0, count):
		var entry = of(Paths.glance(value, key))
		if is_list:
			json.append(entry)
		else:
			json[Paths.name_of(key)] = entry
	return json


func _summary(object: Object) -> Dictionary:
	var json = {}
	var script = object.get_script()
	if object is Node or script == null:
		json["type"] = Paths.type_of(object)
	if object is Resource and object.resource_path != "":
		json["resource_path"] = object.resource_path
	if object is Node:
		json["name"] = str(object.name)
		if script != null:
			json["script"] = script.resource_path
		json["children"] = object.get_child_count()
		if Texts.of(object) != "":
			json["text"] = of(Texts.of(object))
		for name in NOTABLE:
			if name in object:
				json[name] = of(Paths.glance(object, name))
	elif script == null:
		for property in object.get_property_list():
			if property.usage & PROPERTY_USAGE_EDITOR and json.size() < mini(MOST_ENTRIES, _left):
				json[property.name] = of(object.get(property.name))
	_left = maxi(_left - json.size(), 0)
	return json
