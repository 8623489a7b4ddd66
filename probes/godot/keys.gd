# Godot's codes for the host's names of keys.
extends RefCounted

const NAMED = {
	"Control": KEY_CTRL, "Alt": KEY_ALT, "Shift": KEY_SHIFT, "Meta": KEY_META, "AltGraph": KEY_ALT,
	"Enter": KEY_ENTER, "Tab": KEY_TAB, "Escape": KEY_ESCAPE, "Backspace": KEY_BACKSPACE, "Delete": KEY_DELETE,
	"Insert": KEY_INSERT, "Home": KEY_HOME, "End": KEY_END, "PageUp": KEY_PAGEUP, "PageDown": KEY_PAGEDOWN,
	"ArrowUp": KEY_UP, "ArrowDown": KEY_DOWN, "ArrowLeft": KEY_LEFT, "ArrowRight": KEY_RIGHT,
	"CapsLock": KEY_CAPSLOCK, "NumLock": KEY_NUMLOCK, "ScrollLock": KEY_SCROLLLOCK, "Pause": KEY_PAUSE,
	"PrintScreen": KEY_PRINT, "ContextMenu": KEY_MENU, "Clear": KEY_CLEAR, "Help": KEY_HELP,
	"NumpadAdd": KEY_KP_ADD, "NumpadSubtract": KEY_KP_SUBTRACT, "NumpadMultiply": KEY_KP_MULTIPLY,
	"NumpadDivide": KEY_KP_DIVIDE, "NumpadDecimal": KEY_KP_PERIOD, "NumpadEnter": KEY_KP_ENTER,
}


static func code_of(key: String) -> int:
	if key.length() == 1:
		return key.to_upper().unicode_at(0)
	if NAMED.has(key):
		return NAMED[key]
	if key.begins_with("Numpad"):
		return KEY_KP_0 + int(key.trim_prefix("Numpad"))
	return KEY_F1 + int(key.trim_prefix("F")) - 1 if key.begins_with("F") else KEY_NONE
