-- Tells the host of the error that ends the game.
local link, traces, texts = part("link"), part("traces"), part("texts")

local errors = { has_failed = false }

-- LÖVE's and the probe's own places say nothing to the game's author.
local function without_foreign_places(text)
  text = string.gsub(text, '%[love "[^"]*"%]:%d+: ', "")
  return (string.gsub(text, "%[probe %a+%]:%d+: ", ""))
end

-- An error that was passed on, as from a coroutine, begins with several places. The last is where it arose.
local function place_in(message)
  local rest, file, line = string.gsub(message, "^Syntax error: ", ""), nil, nil
  while true do
    local name, number, after = string.match(rest, "^([^\n]-%.lua):(%d+): (.*)")
    if not name or string.find(name, ": ") then return file, line end
    file, line, rest = name, tonumber(number), after
  end
end

local function games_lines(traceback)
  local lines = {}
  for line in string.gmatch(traceback, "[^\n\t]+") do
    if not string.find(line, "^%[") then lines[#lines + 1] = line end
  end
  return table.concat(lines, "\n")
end

local function describe(problem, report)
  local ok, text = pcall(tostring, problem)
  text = ok and type(text) == "string" and text or "an error that cannot be shown"
  local message, inner = string.match(text, "^(.-)%s*stack traceback:(.*)")
  message = string.gsub(without_foreign_places(message or text), "^Thread error %b()%s*", "")
  local file, line = place_in(message)
  -- LuaJIT shortens a long name in a message, and the stack has all of it.
  if file and not (string.find(file, "^%.%.%.") and line == report.line) then report.file, report.line = file, line end
  if inner then report.trace = games_lines(inner .. "\n" .. report.trace) end
  if report.trace == "" and report.file then report.trace = report.file .. ":" .. report.line end
  report.message = texts.cut(string.gsub(string.gsub(message, "%s+$", ""), "(%a+): 0x%x+", "<%1>"), 2000)
  report.trace, report.isFatal = texts.cut(report.trace, 8000), true
  return report
end

-- LÖVE raises an error of conf.lua again later, when its stack is gone.
local conf_report
function errors.on_conf_error(problem)
  conf_report = describe(problem, traces.of())
  return problem
end

local on_failure
local function on_error(problem)
  errors.has_failed = true
  -- After a stack overflow there is no room to walk the stack in Lua, and the rest needs a coroutine's stack.
  local is_overflow = type(problem) == "string" and string.find(problem, "stack overflow$")
  local text, place = is_overflow and debug.traceback(problem) or problem, is_overflow and { trace = "" } or traces.of()
  coroutine.resume(coroutine.create(function()
    on_failure()
    link.emit("probe/error", conf_report or describe(text, place))
  end))
  return (love.errorhandler or love.errhand or print)(problem)
end

local function upvalue(subject, wanted)
  for index = 1, math.huge do
    local name, value = debug.getupvalue(subject, index)
    if name == wanted or not name then return value, name and index end
  end
end

-- LÖVE's boot code looks for love.errorhandler when an error comes. Only there is `love` exchanged, so the game can
-- set, read and chain its own handler as ever.
local function catch_errors()
  local stand_in = { errorhandler = on_error }
  for level = 1, math.huge do
    local info = debug.getinfo(level, "f")
    if not info then return false end
    local dispatch = upvalue(info.func, "deferErrhand")
    local index = dispatch and select(2, upvalue(dispatch, "love"))
    if index then
      debug.upvaluejoin(dispatch, index, function() return stand_in end, 1)
      return true
    end
  end
end

--- `before_screen()` is called before the error screen is drawn.
function errors.watch(before_screen)
  on_failure = before_screen
  if not catch_errors() then link.warn("errors", "Errors cannot be seen in this version of LÖVE: use 11.") end
end

return errors
