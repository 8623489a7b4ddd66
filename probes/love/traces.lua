-- Where the game is, in its own files and lines.
local traces = {}

local MOST_LEVELS = 40

--- Whether a function, by its debug.getinfo, is neither the probe's nor LÖVE's.
function traces.is_games(info)
  local source = info.source
  return info.what ~= "C" and not (
    string.find(source, "^=%[probe ") or string.find(source, "^=%[love ") or string.find(source, "^=%[%a*:?%a*%]$") or
    string.find(source, "^=?%[?builtin") or source == "boot.lua"
  )
end

--- The stack of a coroutine, or of the running one, as `{file, line, trace}`.
function traces.of(thread)
  local place, lines = {}, {}
  for level = 0, 200 do
    local info
    if thread then info = debug.getinfo(thread, level, "Sln") else info = debug.getinfo(level, "Sln") end
    if not info or #lines == MOST_LEVELS then break end
    if traces.is_games(info) then
      local file = string.match(info.source, "^@(.*)") or info.short_src
      local line = info.currentline > 0 and info.currentline or info.linedefined
      local name = info.name and "function '" .. info.name .. "'" or info.what == "main" and "main chunk" or
        "function <" .. file .. ":" .. info.linedefined .. ">"
      place.file, place.line = place.file or file, place.line or line
      lines[#lines + 1] = file .. ":" .. line .. ": in " .. name
    end
  end
  place.trace = table.concat(lines, "\n")
  return place
end

--- The game's line that is running, as `main.lua:12`.
function traces.place()
  local place = traces.of()
  return place.file and place.file .. ":" .. place.line
end

return traces
