-- Finds the end of each frame in any main loop, and holds the game there until the host asks for a step.
local settings, modules, link, clock = part("settings"), part("modules"), part("link"), part("clock")
local input, picture, drawn, errors = part("input"), part("picture"), part("drawn_text"), part("errors")
local paths, restart, hangs, gabp = part("paths"), part("restart"), part("hangs"), part("gabp")
local real = modules.real

local LISTEN_SECONDS = 0.02
-- A game that is told to quit may first fade out or save, and gets this long without being asked for frames.
local QUIT_SECONDS = 3

local frames = {}
local step, is_last, is_holding = nil, true, false
local began, pumps, free_frames = link.now(), 0, 0
local has_skipped_drawing = false

errors.watch(function()
  pumps = 0
  drawn.begin_frame(true)
end)

local function outcome(watch)
  local values = gabp.array()
  for index, path in ipairs(watch or {}) do values[index] = paths.watch(path) end
  link.flush_output()
  return { frame = clock.frame, time = clock.milliseconds(), watch = values }
end

local function is_reached(goal)
  if goal.frame then return clock.frame >= goal.frame end
  return clock.milliseconds() >= goal.time
end

function frames.step(args, call)
  local goal = { frame = args.frames and clock.frame + args.frames, time = args["until"] }
  if is_reached(goal) then return outcome(args.watch) end
  if errors.has_failed then
    for _, given in ipairs(args.inputs or {}) do
      if given.type == "close" then
        input.add({ given })
        free_frames = settings.fps * QUIT_SECONDS
      end
    end
    return outcome(args.watch)
  end
  input.add(args.inputs or {})
  step = { call = call, watch = args.watch, goal = goal, deadline = link.now() + (args.budget or math.huge) / 1000 }
end

local function finish_step()
  if step then step.call:finish(outcome(step.watch)) end
  step = nil
  return clock.frame
end

function input.on_quit(status) restart.on_quit(status, finish_step) end

local function hold()
  local listened = link.now()
  while not step do
    if link.is_gone or free_frames > 0 then
      local wait = began + 1 / settings.fps - link.now()
      if wait <= 0 then return picture.show() end
      if link.is_gone then link.sleep(wait) else link.answer_next(wait) end
    elseif not link.answer_next(LISTEN_SECONDS) or link.now() > listened + 5 * LISTEN_SECONDS then
      listened = link.now()
      picture.show()
      local ok, is_quitting = pcall(input.listen)
      if ok and is_quitting then free_frames = settings.fps * QUIT_SECONDS end
    end
  end
end

local function end_frame()
  -- With `edit`, the agent can call a function of the game that draws a frame.
  if is_holding then return end
  if is_last or errors.has_failed then
    is_holding = true
    hangs.hold()
    finish_step()
    hold()
    is_holding = false
  end
  hangs.begin_frame()
  picture.resume()
  if not errors.has_failed then clock.next_frame() end
  began, pumps, free_frames = link.now(), 0, math.max(free_frames - 1, 0)
  -- Known in advance, so that text is noted only in a frame that can be looked at.
  is_last = not step or is_reached(step.goal) or began >= step.deadline
  drawn.begin_frame(is_last or has_skipped_drawing or errors.has_failed)
end

local function end_undrawn_frame()
  has_skipped_drawing = true
  end_frame()
end

local function pump()
  -- A loop that comes round without drawing has had a frame too. Pumping twice in a row is not yet such a loop.
  if pumps > 1 or pumps == 1 and (clock.has_waited or not picture.is_drawn()) then end_undrawn_frame() end
  pumps, clock.has_waited = pumps + 1, false
  if input.listen() then free_frames = settings.fps * QUIT_SECONDS end
  input.deliver()
end

modules.change("event", function(event)
  event.pump = pump
  function event.wait()
    while not input.has_event() do pump() end
    return input.next_event()
  end
end)

modules.change("graphics", function(graphics)
  function graphics.present()
    if real.graphics.getCanvas() or not real.graphics.isActive() then return real.graphics.present() end
    picture.finish()
    drawn.finish_frame()
    end_frame()
  end
end)

-- With neither a window nor events, the sleep is all that marks a frame.
modules.change("timer", function(timer)
  local sleep = timer.sleep
  function timer.sleep(seconds)
    if real.event or picture.is_drawn() then return sleep(seconds) end
    end_undrawn_frame()
  end
end)

return frames
