-- Where a path begins: the game's globals, its locals and its modules. A root is `{name, value, set}`.
local objects, traces = part("objects"), part("traces")

local MOST_DEPTH, MOST_TABLES, MOST_ENTRIES, MOST_LEVELS = 8, 3000, 500, 100

local roots = {}
local builtin_globals, builtin_modules = {}, { main = true, conf = true }
for name, value in pairs(GAME_GLOBALS) do builtin_globals[name] = value end
for name in pairs(package.loaded) do builtin_modules[name] = true end

local function global(name)
  local value = rawget(GAME_GLOBALS, name)
  if value == nil or rawequal(value, builtin_globals[name]) and name ~= "love" and name ~= "arg" then return nil end
  return { name = name, value = value, set = function(new) rawset(GAME_GLOBALS, name, new) end }
end

local function module(name)
  local value = rawget(package.loaded, name)
  if value == nil or value == true or builtin_modules[name] or package.preload[name] then return nil end
  return { name = name, value = value }
end

-- The file of one of the game's functions, as it stands after the @ in a path. An adapter is no part of the game.
local files = setmetatable({}, { __mode = "k" })
local function file_of(subject)
  if files[subject] == nil then
    local info = debug.getinfo(subject, "S")
    local file = string.gsub(string.gsub(string.gsub(info.short_src, "%.lua$", ""), "^%.+/?", ""), "[^%w_/-]", "_")
    files[subject] = traces.is_games(info) and not string.find(file, "gabp$") and file
  end
  return files[subject]
end

-- How many functions run below the caller. The stack is not as deep while a local is set as when it was found.
local function stack_height()
  local level = 2
  while debug.getinfo(level, "") do level = level + 1 end
  return level - 2
end

local function add_stack(found, wanted)
  for level = 2, MOST_LEVELS do
    local info = debug.getinfo(level, "f")
    if not info then return end
    local file = file_of(info.func)
    for index = 1, file and math.huge or 0 do
      local name, value = debug.getlocal(level, index)
      if not name then break end
      if (name == wanted or not wanted) and not string.find(name, "^%(") then
        local height = stack_height() - level
        local function set(new) debug.setlocal(stack_height() - height, index, new) end
        found[#found + 1] = { name = name, value = value, file = file, line = 1e9 + 1000 * level - index, set = set }
      end
    end
    found.functions[#found.functions + 1] = info.func
  end
end

local function precedes(a, b)
  if a.file ~= b.file then return a.file == "main" or b.file ~= "main" and a.file < b.file end
  return a.line < b.line
end

--- Gives a function that returns the locals of one more level at each call, nearest first, and nil at the end. A
--- file's locals live on as upvalues, so the first level has those of LÖVE's callbacks and the running functions.
local function local_levels(wanted)
  local seen, level, depth, tables = {}, {}, 0, 0
  local function meet(list, value)
    local kind = type(value)
    if (kind == "function" or kind == "table") and not seen[value] then list[#list + 1], seen[value] = value, true end
  end
  local function add_upvalues(found, deeper, subject)
    local file = debug.getupvalue(subject, 1) and file_of(subject)
    for index = 1, file and math.huge or 0 do
      local name, value = debug.getupvalue(subject, index)
      if not name then break end
      if name == wanted or not wanted and name ~= "" then
        local function set(new) debug.setupvalue(subject, index, new) end
        local line = debug.getinfo(subject, "S").linedefined
        found[#found + 1] = { name = name, value = value, file = file, line = line, set = set }
      end
      meet(deeper, value)
    end
  end
  local function add_entries(deeper, subject)
    local count = 0
    meet(deeper, debug.getmetatable(subject))
    for key, value in next, subject do
      count = count + 1
      if count > MOST_ENTRIES then break end
      -- Lists hold a game's data, which is large, and has few functions.
      if type(key) == "string" or type(value) == "function" then meet(deeper, value) end
    end
  end
  return function()
    local found, deeper = { functions = {} }, {}
    depth = depth + 1
    if depth == 1 then
      add_stack(found, wanted)
      for _, running in ipairs(found.functions) do meet(level, running) end
      for _, callback in next, love do
        if type(callback) == "function" then meet(level, callback) end
      end
    elseif depth == 2 then
      for name, value in next, GAME_GLOBALS do
        if not builtin_globals[name] or type(value) == "function" then meet(level, value) end
      end
      for name, value in next, package.loaded do
        if module(name) then meet(level, value) end
      end
    elseif depth > MOST_DEPTH or not level[1] then
      return nil
    end
    for _, value in ipairs(level) do
      if type(value) == "function" then
        add_upvalues(found, deeper, value)
      elseif tables < MOST_TABLES and value ~= love and objects.is_open(value) then
        tables = tables + 1
        add_entries(deeper, value)
      end
    end
    level = deeper
    table.sort(found, precedes)
    return found
  end
end

local function first_of(found, file)
  for _, root in ipairs(found) do
    if not file or root.file == file then return root end
  end
end

--- The root of a name. `name@file` is the local of that file, and `name@` the module, where a nearer one has the name.
function roots.find(name)
  local bare, file = string.match(name, "^(.+)@(.*)$")
  if file == "" then return module(bare) end
  local root = global(name)
  if root then return root end
  local next_level = local_levels(bare or name)
  root = first_of(next_level(), file) or module(name)
  while not root do
    local found = next_level()
    if not found then return nil end
    root = first_of(found, file)
  end
  return root
end

roots.module = module

--- Every root, under the `name` that finds it. `bare` is that name with no @.
function roots.all()
  local all, taken = {}, {}
  local function add(root, suffix)
    local first = taken[root.name]
    root.bare = root.name
    if first then
      if rawequal(first.value, root.value) or taken[root.name .. suffix] then return end
      root.name = root.name .. suffix
    elseif root.file then
      taken[root.name .. suffix] = root
    end
    all[#all + 1], taken[root.name] = root, root
  end
  for name in next, GAME_GLOBALS do
    local root = type(name) == "string" and name ~= "love" and name ~= "arg" and global(name)
    if root then add(root, "") end
  end
  local next_level, is_first = local_levels(), true
  for found in next_level do
    for _, root in ipairs(found) do add(root, "@" .. root.file) end
    for name in next, is_first and package.loaded or {} do
      local root = type(name) == "string" and module(name)
      if root then add(root, "@") end
    end
    is_first = false
  end
  table.sort(all, function(a, b) return a.name < b.name end)
  return all
end

return roots
