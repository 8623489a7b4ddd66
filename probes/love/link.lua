-- The link to the host. Requests wait in a queue, so that none is answered in the middle of a step.
local settings = part("settings")

-- The probe keeps LuaSocket's real clock, and the game gets the one that goes by frames.
local socket = {}
for name, value in pairs(require("socket")) do socket[name] = value end
socket.tcp = part("restart").keeping(socket.tcp)

local adapter = part("gabp").new("love", { port = settings.port, token = settings.token, socket = socket })
local link = { now = socket.gettime, sleep = socket.sleep, is_gone = false }
local queue, warned = {}, {}

for _, channel in ipairs({ "probe/error", "probe/hang", "probe/warning" }) do adapter:channel(channel) end

--- The handler's result is the answer. One that returns nothing finishes the call itself.
function link.offer(name, handler)
  adapter:tool(name, { description = name }, function(args, call)
    call:defer()
    queue[#queue + 1] = { handler = handler, args = args, call = call }
  end)
end

local function exchange(seconds)
  link.is_gone = not adapter:wait(seconds)
  if not link.is_gone then adapter:poll() end
end

function link.open()
  adapter:poll()
  while not link.is_gone and not adapter:is_connected() do exchange(0.1) end
end

--- Answers the next request, if one comes within that time, and says whether one did.
function link.answer_next(seconds)
  if not queue[1] then exchange(seconds) end
  local request = table.remove(queue, 1)
  if not request or request.call.cancelled then return false end
  local ok, result = pcall(request.handler, request.args, request.call)
  if not ok then request.call:fail(result) elseif result then request.call:finish(result) end
  return true
end

local stdout, stderr = io.stdout, io.stderr
function link.flush_output()
  pcall(stdout.flush, stdout)
  pcall(stderr.flush, stderr)
end

function link.emit(channel, payload)
  link.flush_output()
  adapter:emit(channel, payload)
end

--- Warns once of each topic.
function link.warn(topic, message)
  if not warned[topic] then link.emit("probe/warning", { message = message }) end
  warned[topic] = true
end

return link
