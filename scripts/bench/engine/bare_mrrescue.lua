-- Appended to Mr. Rescue's main.lua: no probe, and no cap on its frames. games.ts says what a bare game does.
local GAP, LEAD, FRAMES = os.getenv("BARE"):match("(%d+) (%d+) (%d+)")

local function pass(frames)
  for _ = 1, tonumber(frames) do coroutine.yield() end
end

function love.timer.getDelta() return 1 / 60 end

-- The game's loop sleeps once in each frame.
love.timer.sleep = coroutine.wrap(function()
  love.window.setVSync(0)
  while ingame_state ~= INGAME_ACTIVE do
    love.event.push("keypressed", "return")
    pass(GAP)
  end
  pass(LEAD)
  local began = love.timer.getTime()
  pass(FRAMES)
  print("bare rate " .. FRAMES / (love.timer.getTime() - began))
  os.exit(0)
end)
