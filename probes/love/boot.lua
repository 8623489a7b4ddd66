-- Boots LÖVE a second time, on the command line that the game would have had without the probe.

local function forget_probe_arguments()
  local arg = GAME_GLOBALS.arg
  for _ = 1, 2 do table.remove(arg, 1) end
  for _, option in pairs(love.arg.options) do option.set, option.arg = nil, nil end
  love.arg.optionIndices = {}
end

-- love.filesystem takes its source only once. A new instance of the module takes the game's, for threads too.
local function release_filesystem()
  local instance = love._modules.filesystem
  getmetatable(instance).__gc(instance)
  love.filesystem, package.loaded["love.filesystem"], package.loaded.conf = nil, nil, nil
  -- The module's two searchers, which the new instance adds again.
  for _ = 1, 2 do table.remove(package.loaders, 2) end
end

-- Before LÖVE 11, love.run was the loop itself. LÖVE 11 exits with code 1 when such a one returns, which looks like a crash.
local function end_old_loop_cleanly()
  function package.preload.main(name)
    package.preload.main, package.loaded.main = nil, nil
    local usual, result = love.run, require(name)
    local run = love.run
    if run ~= usual then function love.run() return run() or function() return 0 end end end
    return result
  end
end

-- Stands in for love.conf, and does what LÖVE has just done for the probe's folder.
return function(conf, on_error)
  love.conf = nil
  forget_probe_arguments()
  release_filesystem()
  love.boot()
  end_old_loop_cleanly()
  if love.arg.options.console.set then conf.console = true end
  local ok, problem = true, nil
  if not love.conf and love.filesystem.getInfo("conf.lua") then ok, problem = xpcall(require, on_error, "conf") end
  if love.conf then ok, problem = xpcall(love.conf, on_error, conf) end
  if not ok then error(problem, 0) end
end
