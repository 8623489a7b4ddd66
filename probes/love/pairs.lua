-- Gives the game a pairs() whose order repeats. A loop that draws a random number for each entry depends on it.
local keys, link, traces = part("keys"), part("link"), part("traces")
local love_type = part("objects").love_type
local next, type, rawget, real_pairs, serials = next, type, rawget, pairs, keys.serials

-- An order holds its table, so it must be weak too. Each collection then costs one more sort.
local orders = setmetatable({}, { __mode = "kv" })
local last_serial = 0
-- The key of an order's list, which tells an order from a table of the game.
local LIST = {}

-- Libraries keep their sounds in sets, whose order does not matter.
local function is_sound(object)
  for _, field in next, type(object) == "table" and object or { object } do
    if love_type(field) == "Source" then return true end
  end
  return false
end

local function number_new(objects, subject)
  local prints = {}
  for _, object in ipairs(objects) do
    prints[object] = objects[2] and keys.fingerprint(object, rawget(subject, object))
  end
  table.sort(objects, function(a, b) return prints[a] < prints[b] end)
  for index, object in ipairs(objects) do
    last_serial = last_serial + 1
    serials[object] = last_serial
    if index > 1 and prints[object] == prints[objects[index - 1]] and not is_sound(object) then
      link.warn("pairs", (traces.place() or "The game") .. " calls pairs() on a table whose keys are objects that " ..
        "look alike, so their order may differ between runs. Give each an id field, or keep them in a list.")
    end
  end
end

-- Sorts each kind of key by itself, since table.sort is much faster without a function.
local function order_of(subject)
  local list, names, others = {}, {}, nil
  for key in next, subject do
    local kind = type(key)
    if kind == "string" then
      names[#names + 1] = key
    elseif kind == "number" then
      list[#list + 1] = key
    elseif kind ~= "boolean" then
      others = others or {}
      others[#others + 1] = key
    end
  end
  if list[2] then table.sort(list) end
  table.sort(names)
  if list[1] then
    for index = 1, #names do list[#list + 1] = names[index] end
  else
    list = names
  end
  if rawget(subject, false) ~= nil then list[#list + 1] = false end
  if rawget(subject, true) ~= nil then list[#list + 1] = true end
  if others then
    local new, numbers, by_serial = {}, {}, {}
    for _, object in ipairs(others) do
      if not serials[object] then new[#new + 1] = object end
    end
    if new[1] then number_new(new, subject) end
    for index, object in ipairs(others) do numbers[index], by_serial[serials[object]] = serials[object], object end
    table.sort(numbers)
    for _, serial in ipairs(numbers) do list[#list + 1] = by_serial[serial] end
  end
  local places = {}
  for place = 1, #list do places[list[place]] = place end
  return { subject = subject, [LIST] = list, places = places }
end

local function advance(order, key)
  local list = rawget(order, LIST)
  -- A game may take this function for `next`, as in `pairs(t)(t)`.
  if not list then return next(order, key) end
  local subject = order.subject
  local place = key == nil and 0 or order.places[key]
  while true do
    place = place + 1
    key = list[place]
    if key == nil then return nil end
    local value = rawget(subject, key)
    if value ~= nil then return key, value end
  end
end

-- An order stays good when keys are removed.
local function covers(order, subject)
  local places = order.places
  for key in next, subject do
    if not places[key] then return false end
  end
  return true
end

-- Numbers have neither an address nor a salt.
local function has_only_numbers(subject)
  for key in next, subject do
    if type(key) ~= "number" then return false end
  end
  return true
end

function GAME_GLOBALS.pairs(...)
  local subject = ...
  -- As a tail call, so that an error names the game's line.
  if type(subject) ~= "table" or real_pairs(subject) ~= next then return real_pairs(...) end
  if has_only_numbers(subject) then return next, subject, nil end
  local order = orders[subject]
  if not order or not covers(order, subject) then
    order = order_of(subject)
    orders[subject] = order
  end
  return advance, order, nil
end
