-- Answers probe/tree.
local gabp, keys, objects, paths = part("gabp"), part("keys"), part("objects"), part("paths")
local roots, values = part("roots"), part("values")

local MOST_NODES, MOST_MET, MOST_SEARCHED_IN_ONE, MOST_CHARACTERS = 100, 300000, 120000, 80

-- The name of an object's class: what the class calls itself, or else the root that holds it.
local function class_of(value, root_names)
  local metatable = debug.getmetatable(value)
  if type(metatable) ~= "table" then return nil end
  for _, class in ipairs({ rawget(value, "class") or metatable, metatable, rawget(metatable, "__index") }) do
    if type(class) == "table" and not rawequal(class, value) then
      local name = root_names[class] or rawget(class, "__name") or rawget(class, "name")
      if type(name) == "string" then return (values.scalar(name, MOST_CHARACTERS)) end
    end
  end
end

local function type_of(value, root_names)
  return objects.is_open(value) and class_of(value, root_names) or objects.love_type(value) or type(value)
end

local function count_of(entries)
  local count = 0
  for _ in next, entries do count = count + 1 end
  return count
end

local function path_of(item)
  item.path = item.path or paths.join(path_of(item.parent), item.key, item.place)
  return item.path
end

local function node_of(item, kind)
  local node, entries = { path = path_of(item), type = kind }, objects.entries(item.value)
  if entries then
    node.children = count_of(entries)
  elseif kind == "string" or kind == "number" or kind == "boolean" then
    node.value = values.scalar(item.value, MOST_CHARACTERS)
  end
  return node
end

-- The game's state comes first, then plain values, classes and libraries, constants, assets, and functions.
local function rank_of(root)
  local value = root.value
  if type(value) == "function" then return 6 end
  local is_constant = string.find(root.bare, "^[%u%d_]+$")
  if is_constant and type(value) ~= "table" then return 4 end
  if type(value) == "userdata" then return objects.love_type(value) == "Body" and 1 or 5 end
  if type(value) ~= "table" then return 2 end
  local balance, count = 0, 0
  for _, field in next, objects.entries(value) or {} do
    balance, count = balance + (type(field) == "function" and -1 or 1), count + 1
    if count > 1000 then break end
  end
  return balance >= 0 and rawget(value, "__index") == nil and not is_constant and 1 or 3
end

local function root_items(all)
  local items = {}
  for index, root in ipairs(all) do
    local path = string.find(root.name, "^[%w_./@-]+$") and root.name or paths.join("", root.name, index)
    items[index] = { value = root.value, key = root.bare, path = path, level = 1, rank = rank_of(root) * 1e7 + index }
  end
  table.sort(items, function(a, b) return a.rank < b.rank end)
  return items
end

local function contains(text, match)
  return type(text) == "string" and string.find(string.lower(string.sub(text, 1, 2000)), match, 1, true) ~= nil
end

return function(args)
  local match = args.match and args.match ~= "" and string.lower(args.match) or nil
  local depth = args.depth or (match and math.huge or 1)
  local all, root_names, queue, seen = roots.all(), {}, nil, {}
  for _, root in ipairs(all) do
    if type(root.value) == "table" and not root_names[root.value] then root_names[root.value] = root.name end
  end
  if args.path and args.path ~= "" then
    local place, lack = paths.find(args.path)
    if lack then return lack end
    queue = { { value = place.value, path = args.path, level = objects.entries(place.value) and 0 or 1 } }
  else
    queue = root_items(all)
  end

  local tree = { nodes = gabp.array(), omitted = 0 }
  for _, item in ipairs(queue) do
    local value = item.value
    local kind = type_of(value, root_names)
    local text = type(value) == "string" and values.scalar(value, 2000)
    local is_match = not match or contains(item.key, match) or contains(kind, match) or contains(text, match)
    if item.level > 0 and is_match and #tree.nodes < MOST_NODES then
      tree.nodes[#tree.nodes + 1] = node_of(item, kind)
    elseif item.level > 0 and is_match then
      tree.omitted = tree.omitted + 1
    end
    local entries = item.level < depth and objects.entries(value)
    if entries and not seen[value] and (value ~= love or item.level == 0) then
      seen[value] = true
      if #queue >= MOST_MET then
        tree.isUnfinished = true
      elseif not match and #tree.nodes == MOST_NODES then
        tree.omitted = tree.omitted + count_of(entries)
      else
        local first, count = keys.first(entries, match and MOST_SEARCHED_IN_ONE or MOST_NODES)
        if not match then tree.omitted = tree.omitted + count - #first end
        if match and count > #first then tree.isUnfinished = true end
        for place, key in ipairs(first) do
          local child = values.entry(entries, key)
          -- A number in a list has no name, text or class to be found by.
          if not match or type(key) ~= "number" or type(child) ~= "number" or contains("number", match) then
            queue[#queue + 1] = { value = child, key = key, place = place, parent = item, level = item.level + 1 }
          end
        end
      end
    end
  end
  return tree
end
