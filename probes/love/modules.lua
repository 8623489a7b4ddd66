-- Changes LÖVE's modules as they load, before the game can keep one of their functions in a local.
local modules = {}

--- The functions of each changed module as LÖVE made them, by the module's name. Absent until it is loaded.
modules.real = {}

--- Calls `change(module, real)` when love.NAME loads, which conf.lua may prevent.
function modules.change(name, change)
  local load = package.preload["love." .. name]
  package.preload["love." .. name] = function(...)
    local module = load(...)
    if not modules.real[name] then
      modules.real[name] = {}
      for key, value in pairs(module) do modules.real[name][key] = value end
    end
    change(module, modules.real[name])
    return module
  end
end

return modules
