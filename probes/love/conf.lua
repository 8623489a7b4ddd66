-- LÖVE starts this folder as its game. This file starts the probe, and then turns LÖVE to the real game.

-- The probe has globals of its own, since a game may replace any: `debug = true` is common.
local own = { GAME_GLOBALS = _G, love = love }
for name, value in pairs(_G) do
  if type(value) == "function" then own[name] = value end
end
for _, library in ipairs({ "coroutine", "debug", "io", "math", "os", "package", "string", "table" }) do
  own[library] = {}
  for name, value in pairs(_G[library]) do own[library][name] = value end
end

local parts = {}
function own.part(name)
  if not parts[name] then
    local chunk = assert(loadstring(love.filesystem.read(name .. ".lua"), "=[probe " .. name .. "]"))
    parts[name] = setfenv(chunk, own)() or true
  end
  return parts[name]
end

local boot = own.part("boot")
local on_conf_error = os.getenv("GABP_PROBE") and own.part("probe").on_conf_error or tostring
love.conf = function(conf) return boot(conf, on_conf_error) end
