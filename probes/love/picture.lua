-- The pixels of the last frame. They can be read only before the buffers are swapped, and reading them is slow. So
-- the swap is put off until someone looks, the host is idle, or the game clears the screen for its next frame.
local modules = part("modules")
local real = modules.real

local picture = {}
local is_owed, can_owe, pixels, screenshots = false, true, nil, {}

function picture.is_drawn() return real.graphics ~= nil and real.graphics.isActive() end

local function keep(image) pixels = image end

local function swap(keeps_pixels)
  is_owed = false
  if not real.graphics.isActive() then return end
  if keeps_pixels then
    -- LÖVE needs the module for a screenshot, and the game must not find one that it has turned off.
    if not package.loaded["love.image"] then
      require("love.image")
      love.image = nil
    end
    real.graphics.captureScreenshot(keep)
  end
  real.graphics.present()
end

--- Puts the last frame into the window, and keeps its pixels.
function picture.show()
  if is_owed and not real.graphics.getCanvas() then swap(true) end
end

--- The ImageData of the last frame, or nil if there has been none.
function picture.pixels()
  picture.show()
  return pixels
end

--- The game has finished a frame.
function picture.finish()
  -- It has drawn over a frame that it did not clear, so each must be shown before it goes on.
  if is_owed then can_owe = false end
  if pixels then pixels:release() end
  is_owed, pixels = true, nil
  if not screenshots[1] then return end
  -- The game's own callbacks run now, whether or not anyone looks.
  local due = screenshots
  screenshots = {}
  for _, target in ipairs(due) do real.graphics.captureScreenshot(target) end
  swap(true)
end

--- The game goes on.
function picture.resume()
  if is_owed and not can_owe and not real.graphics.getCanvas() then swap(false) end
end

--- The game is about to clear the screen.
function picture.clear()
  if is_owed then swap(false) end
end

modules.change("graphics", function(graphics)
  function graphics.captureScreenshot(target)
    if target == nil then return real.graphics.captureScreenshot() end
    screenshots[#screenshots + 1] = target
  end
end)

return picture
