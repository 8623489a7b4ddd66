-- Answers probe/set, probe/call and probe/eval, which exist only with `edit`.
local gabp, objects, paths, roots, values = part("gabp"), part("objects"), part("paths"), part("roots"), part("values")
local settings, link = part("settings"), part("link")

local edit = {}

local function from_json(json)
  if json == gabp.null then return nil end
  if type(json) ~= "table" then return json end
  -- The adapter keeps the digits of a whole number that is too large for a double.
  if getmetatable(json) then return tonumber(tostring(json)) end
  local copy = {}
  for key, item in pairs(json) do copy[key] = from_json(item) end
  return copy
end

function edit.set(args)
  local place, lack = paths.find(args.path, true)
  if lack then return lack end
  if place.root and place.root.set then
    place.root.set(from_json(args.value))
  elseif objects.is_open(place.holder) then
    rawset(place.holder, place.key, from_json(args.value))
  else
    error(args.path .. (place.root and " is a module: set one of its fields" or
      " can only be read: use engine/call with a method of the object, such as setPosition"), 0)
  end
  return { value = paths.watch(args.path) }
end

local function result_of(...)
  if select("#", ...) <= 1 then return values.of((...)) end
  return values.of({ ... })
end

function edit.call(args)
  local place, lack = paths.find(args.path)
  if lack then return lack end
  local subject, given, list = place.value, args.args or {}, {}
  local metatable = type(subject) == "table" and debug.getmetatable(subject)
  if type(subject) ~= "function" and not (metatable and rawget(metatable, "__call")) then
    error(args.path .. " is a " .. type(subject) .. ", not a function", 0)
  end
  for index, json in ipairs(given) do list[index] = from_json(json) end
  local is_method = place.step and (place.step.is_method or type(place.holder) == "userdata" or
    type(subject) == "function" and debug.getlocal(subject, 1) == "self")
  if is_method then return result_of(subject(place.holder, unpack(list, 1, #given))) end
  return result_of(subject(unpack(list, 1, #given)))
end

-- The code sees the game's locals as paths do.
local SCOPE = setmetatable({}, {
  __index = function(_, name)
    if rawget(GAME_GLOBALS, name) ~= nil then return rawget(GAME_GLOBALS, name) end
    local root = roots.find(name)
    return root and root.value
  end,
  __newindex = function(_, name, value)
    local root = roots.find(name)
    if root and root.set then root.set(value) else rawset(GAME_GLOBALS, name, value) end
  end,
})

function edit.eval(args)
  local chunk = loadstring("return " .. args.code, "=eval")
  if not chunk then chunk = assert(loadstring(args.code, "=eval")) end
  -- A hook fires only in code that is not compiled.
  require("jit").off(setfenv(chunk, SCOPE), true)
  local deadline, hook, mask, count = link.now() + settings.hang, debug.gethook()
  debug.sethook(function()
    if link.now() > deadline then error("the code did not end within " .. settings.hang .. "s", 0) end
  end, "", 100000)
  local function finish(ok, ...)
    if type(hook) == "function" then debug.sethook(hook, mask, count) else debug.sethook() end
    if not ok then error((...), 0) end
    return result_of(...)
  end
  return finish(pcall(chunk))
end

return edit
