-- Lets an agent read and set nodes, set the time of day, and hear what happens in the world.
local trusted = minetest.request_insecure_environment()
if not trusted then
  return minetest.log("error", "Add agent to secure.trusted_mods in minetest.conf, so that it can load LuaSocket")
end

-- LuaSocket's core has all that the adapter uses. The rest of it wants the global require, which a mod lacks.
local has_socket, socket = pcall(trusted.require, "socket.core")
local gabp = dofile(minetest.get_modpath(minetest.get_current_modname()) .. "/gabp.lua")
local adapter = gabp.new("minetest", {
  socket = has_socket and socket or nil,
  io = trusted.io,
  os = trusted.os,
  log = function(text) minetest.log("warning", text) end,
})

local AXIS = { type = "integer", minimum = -30900, maximum = 30900 }

-- Far from any player the map is not in memory, or not made yet. The call stays open until the server has it.
local function at_node(work)
  return function(args, call)
    local position = vector.new(args.x, args.y, args.z)
    call:defer()
    minetest.emerge_area(position, position, function()
      minetest.after(0, function()
        if call.cancelled then return end
        if not minetest.get_node_or_nil(position) then return call:fail("the map does not reach that far") end
        -- This runs outside poll, where an error would stop the server.
        local ok, result = pcall(work, position, args)
        if ok then call:finish(result) else call:fail(result) end
      end)
    end)
  end
end

local function announce(position, player)
  local name = player and player:get_player_name() or nil
  adapter:emit("node/changed", { position = position, name = minetest.get_node(position).name, player = name })
end

adapter:tool("node/get", {
  description = "Read the node at a position. y is the height.",
  tags = { "read-only" },
  params = { x = AXIS, y = AXIS, z = AXIS },
}, at_node(minetest.get_node))

adapter:tool("node/set", {
  description = 'Put a node at a position. The node "air" removes what is there.',
  params = { x = AXIS, y = AXIS, z = AXIS, name = { type = "string", description = 'Such as "default:stone".' } },
}, at_node(function(position, args)
  if not minetest.registered_nodes[args.name] then
    error(("there is no node %q: gabp://game/nodes lists them"):format(args.name), 0)
  end
  minetest.set_node(position, { name = args.name })
  announce(position)
  return minetest.get_node(position)
end))

adapter:resource("gabp://game/nodes", { name = "Kinds of node" }, function()
  local kinds = {}
  for name, definition in pairs(minetest.registered_nodes) do
    kinds[name] = minetest.get_translated_string("en", definition.description)
  end
  return kinds
end)

local hour
local function publish_hour()
  local now = math.floor(minetest.get_timeofday() * 24 + 0.001) % 24
  if now ~= hour then adapter:publish({ hour = now }) end
  hour = now
end

adapter:setter("hour", function(value)
  if type(value) ~= "number" or value < 0 or value >= 24 then error("it must be a number from 0 to 23", 0) end
  minetest.set_timeofday(value / 24)
  publish_hour()
end)

adapter:channel("node/changed")
adapter:channel("map/generated")
adapter:channel("chat/message")
minetest.register_on_placenode(function(position, _, player) announce(position, player) end)
minetest.register_on_dignode(function(position, _, player) announce(position, player) end)
minetest.register_on_generated(function(from, to) adapter:emit("map/generated", { from = from, to = to }) end)
minetest.register_on_chat_message(function(name, text) adapter:emit("chat/message", { name = name, text = text }) end)

minetest.register_globalstep(function()
  publish_hour()
  adapter:poll()
end)
minetest.register_on_shutdown(function() adapter:close() end)
