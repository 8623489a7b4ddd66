-- One order for the keys of a table, the same in each run. LuaJIT's own depends on addresses and on a random salt.
local keys = {}

local MOST_MARKS = 64
local RANKS = { number = 1, string = 2, boolean = 3 }

--- The number of each object that pairs() has met as a key.
keys.serials = setmetatable({}, { __mode = "k" })

local function add_marks(marks, prefix, value, depth)
  local kind = type(value)
  if RANKS[kind] then
    marks[#marks + 1] = prefix .. "=" .. string.sub(tostring(value), 1, 80)
  elseif kind == "table" and depth > 0 then
    local count = 0
    for _ in next, value do
      count = count + 1
      if count > MOST_MARKS then return end
    end
    for key, item in next, value do
      if RANKS[type(key)] then add_marks(marks, prefix .. "." .. tostring(key), item, depth - 1) end
    end
  elseif kind == "function" then
    local info = debug.getinfo(value, "S")
    marks[#marks + 1] = prefix .. "=" .. info.short_src .. info.linedefined
  end
end

--- An object has no name but its address, so it is told from others by what it and its value hold.
function keys.fingerprint(key, value)
  local marks = {}
  add_marks(marks, "key", key, 2)
  add_marks(marks, "value", value, 1)
  table.sort(marks)
  return table.concat(marks, " ")
end

--- Up to `most` keys of a table, in order: numbers, strings, booleans, objects. Also gives the count of all.
function keys.first(subject, most)
  local prints = {}
  local function print_of(key)
    prints[key] = prints[key] or keys.fingerprint(key, rawget(subject, key))
    return prints[key]
  end
  local function precedes(a, b)
    local rank, other = RANKS[type(a)] or 4, RANKS[type(b)] or 4
    if rank ~= other then return rank < other end
    if rank < 3 then return a < b end
    if rank == 3 then return b and not a end
    local serial, other_serial = keys.serials[a] or math.huge, keys.serials[b] or math.huge
    if serial ~= other_serial then return serial < other_serial end
    return print_of(a) < print_of(b)
  end
  local kept, count, last = {}, 0, nil
  local function cut()
    table.sort(kept, precedes)
    for index = #kept, most + 1, -1 do kept[index] = nil end
    last = kept[most]
  end
  for key in next, subject do
    count = count + 1
    if last == nil or precedes(key, last) then kept[#kept + 1] = key end
    if #kept > 2 * most then cut() end
  end
  cut()
  return kept, count
end

return keys
