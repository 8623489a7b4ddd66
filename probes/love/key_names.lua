-- LÖVE's name for a key of the host's.
local NAMES = {
  [" "] = "space", Control = "lctrl", Alt = "lalt", Shift = "lshift", Meta = "lgui", AltGraph = "ralt",
  Enter = "return", ContextMenu = "application", NumpadAdd = "kp+", NumpadSubtract = "kp-", NumpadMultiply = "kp*",
  NumpadDivide = "kp/", NumpadDecimal = "kp.",
}

--- Gives the key and its scancode on a US keyboard. LÖVE calls a key that it has no name for "unknown".
return function(key)
  if string.find(key, "^[\128-\255%%{}|~]") then return "unknown", "unknown" end
  local name = NAMES[key] or string.lower((string.gsub(string.gsub(key, "^Arrow", ""), "^Numpad", "kp")))
  return name, string.find(name, "^[!\"#$&()*+:<>?@^_]$") and "unknown" or name
end
