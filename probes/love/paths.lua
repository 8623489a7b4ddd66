-- Follows a path such as `world.enemies.2.x` or `tiles["3,4"]`. `[#3]` is the third entry, for a key that is an object.
local gabp, keys, objects, roots, values = part("gabp"), part("keys"), part("objects"), part("roots"), part("values")
local texts = part("texts")

local MOST_NAMES, MOST_PLACE = 2000, 100000

local paths = {}

local function quoted_step(path, at)
  local quote, parts = string.sub(path, at + 1, at + 1), {}
  at = at + 2
  while true do
    local piece, mark, after = string.match(path, "^([^\\" .. quote .. "]*)(.)()", at)
    if not mark then return nil end
    parts[#parts + 1] = piece
    if mark == quote then return { key = table.concat(parts) }, string.match(path, "^%]()", after) end
    local code = string.match(path, "^[01]%d%d", after) or string.match(path, "^2[0-4]%d", after) or
      string.match(path, "^25[0-5]", after)
    parts[#parts + 1] = code and string.char(tonumber(code)) or string.sub(path, after, after)
    at = after + (code and 3 or 1)
  end
end

local function step_at(path, at)
  if string.find(path, "^%[[\"']", at) then return quoted_step(path, at) end
  local inner, after = string.match(path, "^%[([^%]]+)%]()", at)
  if inner == "true" or inner == "false" then return { key = inner == "true" }, after end
  if inner then
    local place, number = tonumber(string.match(inner, "^#(%d+)$") or ""), tonumber(inner)
    return (place or number) and { place = place, key = number }, after
  end
  local name, stop = string.match(path, at == 1 and "^([^.:%[%]]+)()" or "^[.:]([^.:%[%]]+)()", at)
  return name and { key = name, is_bare = true, is_method = string.sub(path, at, at) == ":" }, stop
end

local function parse(path)
  local steps, at = {}, 1
  repeat
    local step, after = step_at(path, at)
    if not (step and after) then
      error('cannot read the path "' .. texts.cut(path, 200) .. '" at character ' .. at ..
        ': write names joined by dots, as player.items.1, and any other key as in tiles["3,4"]', 0)
    end
    step.under, step.name = string.sub(path, 1, at - 1), tostring(step.place and "#" .. step.place or step.key)
    steps[#steps + 1], at = step, after
  until at > #path
  return steps
end

--- The path of a table's entry, which is the `place`th.
function paths.join(path, key, place)
  local kind = type(key)
  if kind == "string" then
    if string.find(key, "^[%a_][%w_]*$") then return path == "" and key or path .. "." .. key end
    if #key > 200 then return path .. "[#" .. place .. "]" end
    local odd = texts.is_valid(key) and '[%c"\\]' or '[%c"\\\128-\255]'
    return path .. '["' .. string.gsub(key, odd, function(character)
      return string.find(character, '["\\]') and "\\" .. character or string.format("\\%03d", string.byte(character))
    end) .. '"]'
  end
  if kind == "number" and key % 1 == 0 and math.abs(key) < 1e14 then return path .. "." .. key end
  if kind == "boolean" or kind == "number" and tonumber(tostring(key)) == key then
    return path .. "[" .. tostring(key) .. "]"
  end
  return path .. "[#" .. place .. "]"
end

local function follow(holder, step)
  if step.place then
    local entries = objects.entries(holder)
    local key = entries and keys.first(entries, math.max(math.min(step.place, MOST_PLACE), 1))[step.place]
    if key == nil then return nil end
    return values.entry(entries, key), key
  end
  local number = step.is_bare and string.find(step.key, "^%-?%d+$") and tonumber(step.key)
  if number and (objects.field(holder, number) ~= nil or objects.field(holder, step.key) == nil) then
    return objects.field(holder, number), number
  end
  return objects.field(holder, step.key), step.key
end

-- A module's name may have dots in it, as `src.player`. Gives the root, and how many steps its name took.
local function root_of(steps)
  local name, longest, count = steps[1].name, nil, 1
  for index = 2, math.min(#steps, 8) do
    name = name .. "." .. steps[index].name
    local root = roots.module((string.gsub(name, "@$", "")))
    if root then longest, count = root, index end
  end
  return longest or roots.find(steps[1].name), count
end

local function missing(step, names)
  for index, name in ipairs(names) do names[index] = values.scalar(name, 200) end
  return { missing = { under = step.under, name = step.name, names = gabp.array(names) } }
end

local function root_names()
  local names = {}
  for index, root in ipairs(roots.all()) do names[index] = index <= MOST_NAMES and root.name or nil end
  return names
end

-- Gives `{value, root}`, or `{value, holder, key, step}`, with `is_lost` if that step leads nowhere.
local function walk(path)
  local steps = parse(path)
  local root, count = root_of(steps)
  if not root then return { step = steps[1], is_lost = true } end
  local place = { value = root.value, root = root }
  for index = count + 1, #steps do
    local value, key = follow(place.value, steps[index])
    place = { value = value, holder = place.value, key = key, step = steps[index], is_last = index == #steps }
    place.is_lost = value == nil
    if place.is_lost then break end
  end
  return place
end

--- Gives the place that a path names. If there is none, gives nil and the result that says so.
--- With `may_be_new`, a table need not have the last name yet.
function paths.find(path, may_be_new)
  local place = walk(path)
  if not place.is_lost or may_be_new and place.is_last and place.key ~= nil and objects.is_open(place.holder) then
    return place
  end
  return nil, missing(place.step, place.step.under == "" and root_names() or objects.names(place.holder, MOST_NAMES))
end

function paths.get(args)
  local place, lack = paths.find(args.path)
  return lack or values.of(place.value)
end

function paths.watch(path)
  local ok, place = pcall(walk, path)
  if not ok then return gabp.null end
  return values.of(place.value).value
end

return paths
