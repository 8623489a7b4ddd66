-- Tells the host where a frame is stuck. A debug hook never fires in compiled code. LuaJIT's profiler does, for one
-- test of a flag in each line.
local settings, link, traces = part("settings"), part("link"), part("traces")
local ffi, jit = require("ffi"), require("jit")

local ITIMER_PROF, SAMPLE_SECONDS = 2, 0.1
-- The processor time after which a frame is sampled. On a loaded machine that is a small part of the real time.
local QUIET_SECONDS = settings.hang / 10

local hangs = {}
-- The real time at which the running frame began, unless it has been reported.
local began

ffi.cdef('int gabp_setitimer(int, const long *, void *) asm("setitimer");')

local function timer_of(seconds)
  return ffi.new("long[4]", 0, SAMPLE_SECONDS * 1e6, math.floor(seconds), math.floor(seconds % 1 * 1e6))
end
local RUNNING, STOPPED = timer_of(QUIET_SECONDS), timer_of(0)

local function sample(thread)
  if not began or link.now() - began < settings.hang then return end
  -- In this callback, a compiled loop over pairs() can leave its trace and enter it again for ever.
  jit.flush()
  -- An error here would end the process.
  local ok, place = pcall(traces.of, thread)
  if ok and place.file then
    began = nil
    pcall(link.emit, "probe/hang", place)
  end
end

local has_profiler, profiler = pcall(require, "jit.profile")
if has_profiler then
  profiler.start("li" .. SAMPLE_SECONDS * 1000, sample)
  -- A game that profiles itself takes the timer over. Once it has stopped, a signal would end the process.
  for _, name in ipairs({ "start", "stop" }) do
    local real = profiler[name]
    profiler[name] = function(...)
      has_profiler = false
      return real(...)
    end
  end
end

-- LuaJIT's handler of SIGPROF rewrites the interpreter's dispatch table without a lock. If the compiler is doing so
-- too, the game can hang. So the timer is put off at each frame, and a healthy game gets no signal.
local function set_timer(timer)
  if has_profiler and ffi.os ~= "Windows" then ffi.C.gabp_setitimer(ITIMER_PROF, timer, nil) end
end

function hangs.begin_frame()
  began = link.now()
  set_timer(RUNNING)
end

function hangs.hold()
  began = nil
  set_timer(STOPPED)
end

hangs.begin_frame()

return hangs
