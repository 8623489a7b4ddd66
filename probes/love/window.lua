-- A window that has the focus, and never makes the game wait: not for vsync, and not for a message box.
local modules, link, picture, texts = part("modules"), part("link"), part("picture"), part("texts")
local settings = part("settings")

modules.change("window", function(window, real)
  local vsync = 1
  local function without_vsync(set_mode, default)
    return function(...)
      local args, count = { ... }, select("#", ...)
      local at = type(args[1]) == "table" and 1 or 3
      local flags = {}
      for name, value in pairs(type(args[at]) == "table" and args[at] or {}) do flags[name] = value end
      vsync = ({ [true] = 1, [false] = 0 })[flags.vsync] or flags.vsync or default or vsync
      args[at], flags.vsync = flags, 0
      picture.show()
      return set_mode(unpack(args, 1, math.max(count, at)))
    end
  end
  window.setMode, window.updateMode = without_vsync(real.setMode, 1), without_vsync(real.updateMode)
  function window.getVSync() return vsync end
  function window.setVSync(wanted) vsync = ({ [true] = 1, [false] = 0 })[wanted] or wanted end
  function window.getMode()
    local width, height, flags = real.getMode()
    -- Games take their time step from the refresh rate, and a virtual display has none.
    flags.vsync, flags.refreshrate = vsync, settings.fps
    return width, height, flags
  end

  local function yes() return true end
  window.hasFocus, window.hasMouseFocus, window.isVisible = yes, yes, yes
  function window.isMinimized() return false end

  function window.showMessageBox(title, message, buttons)
    local text = texts.cut(tostring(title) .. ": " .. tostring(message), 500)
    link.warn(text, "The game's message box was answered as by Enter. It said: " .. text)
    return type(buttons) ~= "table" or buttons.enterbutton or 1
  end
end)
