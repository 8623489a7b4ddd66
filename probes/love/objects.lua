-- What a value of the game holds, read without running any of the game's code.
local keys = part("keys")

local objects = {}

-- The fields of LÖVE's own objects, each as its getter and the place among that getter's results.
local FIELDS = {
  Body = {
    x = { "getX" }, y = { "getY" }, angle = { "getAngle" }, vx = { "getLinearVelocity" },
    vy = { "getLinearVelocity", 2 }, spin = { "getAngularVelocity" }, mass = { "getMass" }, type = { "getType" },
    awake = { "isAwake" }, data = { "getUserData" },
  },
  Fixture = { body = { "getBody" }, sensor = { "isSensor" }, data = { "getUserData" } },
  World = { bodies = { "getBodyCount" }, contacts = { "getContactCount" } },
  Image = { width = { "getWidth" }, height = { "getHeight" } },
  Canvas = { width = { "getWidth" }, height = { "getHeight" } },
  Source = { playing = { "isPlaying" }, volume = { "getVolume" }, looping = { "isLooping" } },
  ParticleSystem = { count = { "getCount" }, x = { "getPosition" }, y = { "getPosition", 2 } },
}

-- Lua's own libraries lead to the environment.
local closed = { [GAME_GLOBALS] = true, [package.loaded] = true, [debug.getregistry()] = true }
for _, library in pairs(package.loaded) do closed[library] = type(library) == "table" and library ~= love or nil end

--- Whether it is a table whose entries may be seen. An adapter and its link hold a token.
function objects.is_open(value)
  return type(value) == "table" and not closed[value] and not (rawget(value, "_inbox") and rawget(value, "_specs")) and
    not (rawget(value, "tcp") and rawget(value, "unsent"))
end

--- The type of one of LÖVE's objects, as `Body`.
function objects.love_type(value)
  local methods = type(value) == "userdata" and debug.getmetatable(value)
  local ask = methods and rawget(methods, "typeOf") and rawget(methods, "type")
  if type(ask) ~= "function" or debug.getinfo(ask, "S").what ~= "C" then return nil end
  local ok, name = pcall(ask, value)
  return ok and name or nil
end

--- The table of what a value holds itself, or nil if it holds nothing that can be seen.
function objects.entries(value)
  if type(value) ~= "userdata" then return objects.is_open(value) and value or nil end
  local fields = FIELDS[objects.love_type(value)]
  if not fields then return nil end
  local entries = {}
  for name, field in pairs(fields) do
    -- A destroyed object raises an error.
    local results = { pcall(debug.getmetatable(value)[field[1]], value) }
    if results[1] then entries[name] = results[1 + (field[2] or 1)] end
  end
  return entries
end

--- The tables in which a name is looked for: the value's own, then those of `__index`.
function objects.chain(value)
  local chain = { objects.entries(value) }
  while #chain < 20 and (objects.is_open(value) or objects.love_type(value)) do
    local metatable = debug.getmetatable(value)
    value = metatable and rawget(metatable, "__index")
    if not objects.is_open(value) or value == chain[#chain] then break end
    chain[#chain + 1] = value
  end
  return chain
end

function objects.field(value, key)
  for _, entries in ipairs(objects.chain(value)) do
    if rawget(entries, key) ~= nil then return rawget(entries, key) end
  end
end

--- Up to `most` of the names that a value answers to.
function objects.names(value, most)
  local names = {}
  for _, entries in ipairs(objects.chain(value)) do
    for _, key in ipairs(#names < most and keys.first(entries, most - #names) or {}) do
      if type(key) == "string" or type(key) == "number" then names[#names + 1] = tostring(key) end
    end
  end
  return names
end

return objects
