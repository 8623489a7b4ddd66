# probe/set, probe/call and probe/eval. Each gives a result, or a text that says why not.
extends RefCounted

const Paths = preload("paths.gd")
const Values = preload("values.gd")

const WARNINGS = "debug/gdscript/warnings/enable"
const KINDRED = [[TYPE_BOOL, TYPE_INT, TYPE_FLOAT], [TYPE_STRING, TYPE_STRING_NAME, TYPE_NODE_PATH]]
const AROUND_CODE = """extends RefCounted
var root = Engine.get_main_loop().root
func get_tree(): return root.get_tree()
func get_node(path): return root.get_node(path)
func run():
"""


static func assign(args):
	var found = Paths.follow(args.path)
	if not found.has("value"):
		return found
	if found.trail.is_empty():
		return "%s is a node: name one of its properties after a colon" % args.path
	var value = _converted(args.get("value"), found.value)
	# A vector is a copy, and must be put back into what holds it.
	found.trail.reverse()
	for link in found.trail:
		var holder = link[0]
		holder[link[1]] = value
		if typeof(holder) in [TYPE_OBJECT, TYPE_DICTIONARY, TYPE_ARRAY]:
			break
		value = holder
	return Values.result(Paths.follow(args.path).get("value"))


static func invoke(args):
	var found = Paths.follow(args.path)
	if not found.has("value"):
		return found
	if typeof(found.value) != TYPE_CALLABLE:
		return "%s is no function, but of the type %s" % [args.path, Paths.type_of(found.value)]
	var function: Callable = found.value
	var given = args.get("args", [])
	for method in function.get_object().get_method_list() if function.get_object() != null else []:
		if method.name == function.get_method() and function.get_bound_arguments_count() == 0:
			var most = method.args.size()
			var least = most - method.default_args.size()
			if given.size() < least or (given.size() > most and not method.flags & METHOD_FLAG_VARARG):
				var names = ", ".join(method.args.map(func(it): return it.name))
				return "%s takes (%s), and was given %d" % [args.path, names, given.size()]
			for index in mini(given.size(), most):
				var type = method.args[index].type
				given[index] = _converted(given[index], _example_of(method.args[index]))
				if not _fits(given[index], type):
					return "%s takes a value of the type %s as %s" % [args.path, type_string(type), method.args[index].name]
			break
	return _result_of(function, given)


static func evaluate(args):
	var code = _with_get_node(args.code)
	var unit = "\t"
	var indented = RegEx.create_from_string("(?m)^ +(?=\\S)").search(code)
	if indented != null:
		unit = indented.get_string()
	var head = AROUND_CODE
	for node in Engine.get_main_loop().root.get_children():
		if str(node.name).is_valid_identifier() and code.contains(node.name) and not ClassDB.class_exists(node.name):
			head += '%svar %s = get_node("%s")\n' % [unit, node.name, node.name]
	var were_on = ProjectSettings.get_setting(WARNINGS)
	_set_warnings(false)
	var script = GDScript.new()
	script.source_code = head + unit + "return (" + code + "\n)"
	var prints_errors = Engine.print_error_messages
	Engine.print_error_messages = false
	var status = script.reload()
	Engine.print_error_messages = prints_errors
	if status != OK:
		script = GDScript.new()
		script.source_code = head + unit + code.replace("\n", "\n" + unit)
		status = script.reload()
	_set_warnings(were_on)
	if status != OK:
		return "the code is no GDScript"
	var runner = script.new()
	return _result_of(func(): return await runner.run(), [])


# A function that awaits goes on in later frames.
static func _result_of(function: Callable, given: Array) -> Dictionary:
	var returned = []
	_run(function, given, returned)
	return Values.result("<waiting>" if returned.is_empty() else returned[0])


static func _run(function: Callable, given: Array, returned: Array):
	returned.append(await function.callv(given))


# $Main/Player needs a node, and the probe puts none into the tree.
static func _with_get_node(code: String) -> String:
	var marks = RegEx.create_from_string("\"(?:\\\\.|[^\"])*\"|'(?:\\\\.|[^'])*'|\\$\"?([\\w/%]+)\"?").search_all(code)
	marks.reverse()
	for mark in marks:
		if mark.get_string(1) != "":
			code = code.left(mark.get_start()) + 'get_node("%s")' % mark.get_string(1) + code.substr(mark.get_end())
	return code


static func _set_warnings(are_on):
	ProjectSettings.set_setting(WARNINGS, are_on)
	if ProjectSettings.has_signal("settings_changed"):
		ProjectSettings.emit_signal("settings_changed")


# callv() gives null for arguments that do not fit, and raises no error.
static func _fits(value, type: int) -> bool:
	if type == TYPE_NIL or type == typeof(value) or (type == TYPE_OBJECT and value == null):
		return true
	return KINDRED.any(func(it): return type in it and typeof(value) in it)


static func _example_of(parameter):
	if parameter.type == TYPE_ARRAY and parameter.hint == PROPERTY_HINT_ARRAY_TYPE:
		for type in TYPE_MAX:
			if type_string(type) == parameter.hint_string:
				return Array([], type, "", null)
	if parameter.type == TYPE_OBJECT:
		return Engine.get_main_loop().root
	return type_convert(null, parameter.type) if Paths.PARTS.has(parameter.type) or parameter.type > TYPE_ARRAY else null


# JSON has no vectors, nodes or typed arrays, so a value takes the type of the one that it replaces.
static func _converted(json, old):
	var type = typeof(old)
	if Paths.PARTS.has(type) and (json is Dictionary or json is Array):
		var parts = Paths.PARTS[type]
		var keys = json.keys() if json is Dictionary else range(json.size())
		if not keys.all(func(it): return it in parts if json is Dictionary else it < parts.size()):
			return json
		for key in keys:
			var name = key if json is Dictionary else parts[key]
			old[name] = _converted(json[key], old[name])
		return old
	if type == TYPE_FLOAT and json is int:
		return float(json)
	if type == TYPE_COLOR and json is String:
		return Color(json)
	if type == TYPE_OBJECT and json is String:
		return Paths.follow(json).get("value", json)
	if type == TYPE_ARRAY and json is Array and old.is_typed():
		var example = _example_of({"type": old.get_typed_builtin(), "hint": PROPERTY_HINT_NONE})
		var list = old.slice(0, 0)
		list.assign(json.map(func(it): return _converted(it, example)))
		return list
	return type_convert(json, type) if type > TYPE_ARRAY and json is Array else json
