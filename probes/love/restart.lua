-- love.event.quit("restart") closes the Lua state, and the same process starts a new one. The probe goes with it: it
-- leaves its socket open, and GABP_PROBE tells the next probe which that is, and the frame.
local settings, environment = part("settings"), part("environment")

local restart = {}
local tcp, on_close

-- The adapter connects as ever, and is then given the socket that is already open.
local function with_open_socket(fresh)
  local stand_in = {}
  function stand_in:connect(...)
    fresh:connect(...)
    fresh:close()
    fresh:setfd(settings.socket)
    return 1
  end
  return setmetatable(stand_in, {
    __index = function(_, name) return function(_, ...) return fresh[name](fresh, ...) end end,
  })
end

--- Gives the `tcp` function for the probe's adapter.
function restart.keeping(new_tcp)
  return function()
    tcp = new_tcp()
    return settings.socket and with_open_socket(tcp) or tcp
  end
end

--- Takes the argument of each quit event, since the game may refuse one. `finish()` gives the last frame.
function restart.on_quit(status, finish)
  if on_close then getmetatable(on_close).__gc = nil end
  if status ~= "restart" then return end
  -- In a finalizer, a compiled loop over pairs() can leave its trace and enter it again for ever.
  require("jit").flush()
  -- Finalizers run newest first, so this one comes before the socket's.
  on_close = newproxy(true)
  getmetatable(on_close).__gc = function()
    local kept = string.gsub(settings.text, ',"frame":.*}$', "}")
    environment.set("GABP_PROBE", string.format('%s,"frame":%d,"socket":%d}', kept:sub(1, -2), finish(), tcp:getfd()))
    tcp:setfd(-1)
  end
end

return restart
