-- Every clock that the game can read goes by its frames, and every generator starts from the seed.
local settings, modules = part("settings"), part("modules")

-- Rounded up to a binary fraction, so that the difference of two readings is exact, and never short of a frame.
local TICK = math.ceil(2 ^ 36 / settings.fps) / 2 ^ 36
-- Up to 0.1 s, so that a game which seeds itself from love.timer.getTime or os.clock follows the seed too.
local START = (settings.seed % 65521 * 40503 % 65521 + 1) * 2 ^ -16 * 0.09375
-- Past these counts in one frame, the game is waiting for the clock in a loop, and the clock creeps to let it out.
local FREE_READS, FREE_SLEEPS, CREEP = 1000, 2, 2 ^ -20

local clock = { frame = settings.frame, has_waited = false }
local now, crept, reads, sleeps = START + settings.frame * TICK, 0, 0, 0
local stepped_frame, stepped_crept, delta = settings.frame, 0, 1 / settings.fps

function clock.next_frame()
  clock.frame, clock.has_waited = clock.frame + 1, false
  now, crept, reads, sleeps, stepped_crept = now + math.max(TICK, crept), 0, 0, 0, 0
end

function clock.milliseconds() return clock.frame * 1000 / settings.fps end

local function read()
  reads = reads + 1
  if reads > FREE_READS then crept = crept + CREEP end
  return now + crept
end

local function sleep(seconds)
  sleeps, clock.has_waited = sleeps + 1, true
  seconds = tonumber(seconds) or 0
  if sleeps > FREE_SLEEPS and reads > 0 and seconds > 0 then crept = crept + math.min(seconds, 3600) end
end

local function step()
  read()
  if clock.frame == settings.frame or clock.frame > stepped_frame then
    delta = math.max(clock.frame - stepped_frame, 1) / settings.fps
  else
    delta = crept - stepped_crept
  end
  stepped_frame, stepped_crept, clock.has_waited = clock.frame, crept, true
  return delta
end

modules.change("timer", function(timer)
  timer.getTime, timer.sleep, timer.step = read, sleep, step
  function timer.getDelta() return delta end
  function timer.getAverageDelta() return 1 / settings.fps end
  function timer.getFPS() return math.floor(settings.fps + 0.5) end
end)

local function wall() return settings.epoch + (read() - START) end

local game_os, game_socket = GAME_GLOBALS.os, require("socket")
game_os.clock, game_socket.gettime, game_socket.sleep = read, wall, sleep

function game_os.time(date)
  if date ~= nil then return os.time(date) end
  return math.floor(wall())
end

function game_os.date(format, time) return os.date(format, time or math.floor(wall())) end

-- Newer releases of LuaJIT take no argument to mean a seed from the system.
if pcall(math.randomseed) then
  function GAME_GLOBALS.math.randomseed(seed) return math.randomseed(seed or settings.seed + clock.frame) end
end
math.randomseed(settings.seed + settings.frame)
modules.change("math", function(_, real) real.setRandomSeed(settings.seed + settings.frame) end)

return clock
