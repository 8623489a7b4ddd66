-- A value of the game as JSON of a bounded size.
local gabp, keys, objects, texts = part("gabp"), part("keys"), part("objects"), part("texts")
local secrets, ffi = part("secrets"), require("ffi")

local MOST_IN_ONE, MOST_LEVELS, MOST_IN_ALL, MOST_CHARACTERS = 200, 4, 1000, 2000
-- Once the texts of a value have so many bytes, each further one is short.
local MOST_BYTES_IN_ALL, SHORT_TEXT = 20000, 40

local values = {}

--- The JSON of a value, leaving aside what it holds, and whether it was cut.
function values.scalar(value, most_characters)
  local kind = type(value)
  if kind == "nil" then return gabp.null end
  if kind == "boolean" then return value end
  if kind == "cdata" and (ffi.istype("int64_t", value) or ffi.istype("uint64_t", value)) then return tonumber(value) end
  if kind == "number" then
    if value ~= value then return "<nan>" end
    return math.abs(value) < math.huge and value or value > 0 and "<inf>" or "<-inf>"
  end
  if kind ~= "string" then return "<" .. (objects.love_type(value) or kind) .. ">" end
  return texts.cut(secrets.hide(value, 4 * most_characters), most_characters)
end

local function name_of(key, place)
  local kind = type(key)
  if kind == "string" then return (values.scalar(key, 200)) end
  return (kind == "number" or kind == "boolean") and tostring(key) or "[#" .. place .. "]"
end

local function is_list(entries, first, count)
  for place, key in ipairs(first) do
    if key ~= place then return false end
  end
  return count == #first or rawget(entries, count) ~= nil
end

local function is_within(item, value)
  while item do
    if rawequal(item.value, value) then return true end
    item = item.parent
  end
  return false
end

--- Gives `{value, cut}`. Breadth first, so that one large field does not crowd out those beside it.
function values.of(value)
  local result, room, bytes = {}, MOST_IN_ALL, 0
  local queue = { { value = value, into = result, key = "value", level = 1 } }
  for _, item in ipairs(queue) do
    local entries = objects.entries(item.value)
    local json, is_cut = values.scalar(item.value, bytes < MOST_BYTES_IN_ALL and MOST_CHARACTERS or SHORT_TEXT)
    if type(item.value) == "string" then bytes = bytes + #json end
    if entries and is_within(item.parent, item.value) then
      json, is_cut = "<cycle>", true
    elseif entries and next(entries) ~= nil and (item.level > MOST_LEVELS or room == 0) then
      is_cut = true
    elseif entries then
      local first, count = keys.first(entries, math.max(math.min(MOST_IN_ONE, room), 1))
      local has_places = is_list(entries, first, count)
      json, is_cut, room = has_places and gabp.array() or {}, count > #first, room - #first
      for place, key in ipairs(first) do
        queue[#queue + 1] = {
          value = values.entry(entries, key), into = json, key = has_places and place or name_of(key, place),
          level = item.level + 1, parent = item,
        }
      end
    end
    item.into[item.key], result.cut = json, result.cut or is_cut or nil
  end
  return result
end

--- What stands for an entry. In a set, whose keys are objects, that is the key.
function values.entry(entries, key)
  local value = rawget(entries, key)
  return value == true and (type(key) == "table" or type(key) == "userdata") and key or value
end

return values
