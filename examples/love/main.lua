-- Coins: walk the blue square over all the yellow ones, with the arrow keys or with player/move.
local gabp = require("gabp")

local COLUMNS, ROWS, CELL = 8, 6, 40
local STEPS = { left = { -1, 0 }, right = { 1, 0 }, up = { 0, -1 }, down = { 0, 1 } }

local player = { x = 0, y = 0, score = 0 }
local coins = { { x = 2, y = 0 }, { x = 5, y = 3 }, { x = 1, y = 4 } }
local adapter = gabp.new("coins")
local frame = love.image.newImageData(COLUMNS * CELL, ROWS * CELL)
local texture = love.graphics and love.graphics.newImage(frame)

local function paint(cell, red, green, blue)
  frame:mapPixel(function() return red, green, blue, 1 end, cell.x * CELL + 4, cell.y * CELL + 4, CELL - 8, CELL - 8)
end

-- The picture is made in memory, so that there is one without a window too.
local function refresh()
  frame:mapPixel(function() return 0, 0, 0, 1 end)
  for _, coin in ipairs(coins) do paint(coin, 1, 1, 0) end
  paint(player, 0, 0, 1)
  if texture then texture:replacePixels(frame) end
  adapter:publish({ player = player, coins = gabp.array(coins) })
end

local function move(direction)
  local x, y = player.x + STEPS[direction][1], player.y + STEPS[direction][2]
  if x < 0 or x >= COLUMNS or y < 0 or y >= ROWS then return false end
  player.x, player.y = x, y
  for index, coin in ipairs(coins) do
    if coin.x == x and coin.y == y then
      table.remove(coins, index)
      player.score = player.score + 1
      adapter:emit("coin/taken", { left = #coins })
    end
  end
  refresh()
  return true
end

local function png(pixels)
  return { mimeType = "image/png", data = love.data.encode("string", "base64", pixels:encode("png")) }
end

function love.load()
  adapter:channel("coin/taken")
  adapter:tool("player/move", {
    description = "Walk one cell.",
    params = { direction = { type = "string", enum = { "left", "right", "up", "down" } } },
  }, function(args)
    if not move(args.direction) then error("a wall is in the way", 0) end
    return player
  end)
  adapter:tool("screen/capture", { description = "Take a screenshot.", tags = { "read-only" } }, function(_, call)
    if not love.graphics then return png(frame) end
    -- LÖVE hands the window's pixels over once this frame has been drawn.
    call:defer()
    love.graphics.captureScreenshot(function(pixels) call:finish(png(pixels)) end)
  end)
  refresh()
end

function love.update()
  adapter:poll()
end

function love.keypressed(key)
  if STEPS[key] then move(key) end
end

function love.draw()
  love.graphics.draw(texture)
  love.graphics.print("Score: " .. player.score, 250, 4)
end
