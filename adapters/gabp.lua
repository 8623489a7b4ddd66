-- A gabp-host adapter for Lua 5.1 to 5.4 and LuaJIT. Copy this file into your game. MIT licence.
--
--   local adapter = require("gabp").new("mygame")
--   adapter:tool("player/heal", { description = "Heal.", params = { amount = "integer" } }, function(args, call) end)
--   adapter:poll() -- once a frame, or adapter:run() in a program without a loop
--
-- Lua cannot read stdin without waiting, so poll() needs the socket link, and that needs LuaSocket, which LÖVE has.
local gabp = {}

local PREFIX = "@gabp "
local RETRY_SECONDS, CONNECT_SECONDS = 0.5, 3
local MOST_UNSENT = 64 * 1024 * 1024
local DEEPEST = 200

local has_socket, socket = pcall(require, "socket")

-- JSON ----------------------------------------------------------------------------------------------------------------

local Literal = {
  __tostring = function(self) return self.json end,
  __eq = function(a, b) return a.json == b.json end,
}
local arrays = setmetatable({}, { __mode = "k" })

--- JSON's null, where nil would leave a hole.
gabp.null = setmetatable({ json = "null" }, Literal)

--- Marks a table as an array. An empty table is otherwise written as {}.
---@param list? table
---@return table
function gabp.array(list)
  list = list or {}
  arrays[list] = true
  return list
end

--- A whole number that Lua's own numbers cannot hold exactly. tostring() gives its digits back.
---@param digits string
---@return table
function gabp.integer(digits)
  assert(digits:find("^%-?[1-9]%d*$") or digits == "0", "gabp.integer takes a string of digits")
  return setmetatable({ json = digits }, Literal)
end

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\" }
for code = 0, 31 do ESCAPES[string.char(code)] = ("\\u%04x"):format(code) end
local UNESCAPES = { b = "\b", f = "\f", n = "\n", r = "\r", t = "\t", ['"'] = '"', ["\\"] = "\\", ["/"] = "/" }

local function encode_number(number)
  if number ~= number or math.abs(number) == math.huge then error(tostring(number) .. " is not a JSON number", 0) end
  if math.type and math.type(number) == "integer" then return ("%d"):format(number) end
  local short = ("%.14g"):format(number)
  -- The C locale may write a decimal comma.
  return ((tonumber(short) == number and short or ("%.17g"):format(number)):gsub(",", "."))
end

local function is_array(value)
  local count = 0
  for _ in pairs(value) do count = count + 1 end
  for index = 1, count do
    if value[index] == nil then return false end
  end
  return count > 0 or arrays[value]
end

local function encode(value, depth)
  local kind = type(value)
  if value == nil then return "null" end
  -- The class is all that needs an escape, without the zero byte, which patterns in 5.1 cannot hold.
  if kind == "string" then return '"' .. value:gsub("[^ !#-[^-\255]", ESCAPES) .. '"' end
  if kind == "number" then return encode_number(value) end
  if kind == "boolean" or getmetatable(value) == Literal then return tostring(value) end
  if kind ~= "table" then
    -- LuaJIT's 64-bit integers print as 1LL or 1ULL.
    return kind == "cdata" and tostring(value):match("^(%-?%d+)U?LL$") or error("it holds a " .. kind, 0)
  end
  if depth > DEEPEST then error("it nests too deeply, or holds itself", 0) end
  local parts = {}
  if is_array(value) then
    for index, item in ipairs(value) do parts[index] = encode(item, depth + 1) end
    return "[" .. table.concat(parts, ",") .. "]"
  end
  for key, item in pairs(value) do
    if type(key) ~= "string" and type(key) ~= "number" then error("it has a " .. type(key) .. " as a key", 0) end
    parts[#parts + 1] = encode(type(key) == "number" and encode_number(key) or key) .. ":" .. encode(item, depth + 1)
  end
  -- Lua's order of keys changes from run to run.
  table.sort(parts)
  return "{" .. table.concat(parts, ",") .. "}"
end

local function utf8_char(code)
  if code < 0x80 then return string.char(code) end
  local tail, room = "", 0x40
  while code >= room do
    tail, code, room = string.char(0x80 + code % 0x40) .. tail, math.floor(code / 0x40), math.floor(room / 2)
  end
  return string.char(0x100 - 2 * room + code) .. tail
end

local function decode_string(text, at)
  local parts = {}
  while true do
    local stop = assert(text:find('["\\]', at))
    parts[#parts + 1] = text:sub(at, stop - 1)
    if text:sub(stop, stop) == '"' then return table.concat(parts), stop + 1 end
    local hex = text:match("^u(%x%x%x%x)", stop + 1)
    if hex then
      local code, low = tonumber(hex, 16), text:match("^\\u([dD][c-fC-F]%x%x)", stop + 6)
      at = stop + 6
      if low and code >= 0xd800 and code < 0xdc00 then
        code, at = 0x10000 + (code - 0xd800) * 0x400 + tonumber(low, 16) - 0xdc00, at + 6
      end
      parts[#parts + 1] = utf8_char(code >= 0xd800 and code < 0xe000 and 0xfffd or code)
    else
      parts[#parts + 1], at = assert(UNESCAPES[text:sub(stop + 1, stop + 1)]), stop + 2
    end
  end
end

local function decode_word(word)
  if word == "null" then return gabp.null end
  if word == "true" or word == "false" then return word == "true" end
  local number = assert(tonumber(word))
  local is_exact = math.abs(number) < 2 ^ 53 or (math.type and math.type(number) == "integer")
  return not is_exact and word:find("^%-?%d+$") and gabp.integer(word) or number
end

-- Returns the value that starts at `at`, and where it ends.
local function decode(text, at)
  local first, after = text:match("^%s*(.)()", at)
  if first == '"' then return decode_string(text, after) end
  if first ~= "{" and first ~= "[" then
    local word, stop = text:match("^%s*([%w.+-]+)()", at)
    return decode_word(word), stop
  end
  local result, closer = first == "[" and gabp.array() or {}, first == "[" and "]" or "}"
  local mark, stop = text:match("^%s*(.)()", after)
  if mark == closer then return result, stop end
  repeat
    local key = #result + 1
    if first == "{" then
      key, after = decode_string(text, (assert(text:match('^%s*"()', after))))
      after = assert(text:match("^%s*:()", after))
    end
    result[key], after = decode(text, after)
    mark, after = text:match("^%s*(.)()", after)
  until mark ~= ","
  assert(mark == closer)
  return result, after
end

local function parse_object(text, at)
  local ok, value = pcall(decode, text, at)
  return ok and type(value) == "table" and value or {}
end

local function encode_line(message)
  return PREFIX .. encode(message, 0) .. "\n"
end

-- Links ---------------------------------------------------------------------------------------------------------------

local Stdio = {}
Stdio.__index = Stdio

function Stdio:is_ready() return true end
function Stdio:close() end

function Stdio:write(text)
  if not (io.stdout:write(text) and io.stdout:flush()) then self.has_ended = true end
end

function Stdio:wait()
  self.line = io.stdin:read("*l")
  self.has_ended = self.line == nil
end

function Stdio:read()
  local lines = { self.line }
  self.line = nil
  return lines
end

-- A connection on which nothing waits: what the host cannot take yet is kept for the next write.
local Socket = {}
Socket.__index = Socket

local function connect(port, token)
  local tcp = socket.tcp()
  if not tcp then return nil end
  tcp:settimeout(0)
  local _, problem = tcp:connect("127.0.0.1", port)
  return setmetatable({
    tcp = tcp, token = token, has_ended = problem ~= nil and problem ~= "timeout",
    deadline = socket.gettime() + CONNECT_SECONDS,
    unfinished = {}, unsent = {}, first = 1, last = 0, offset = 0, size = 0,
  }, Socket)
end

function Socket:is_ready()
  if self.is_connected or self.has_ended then return self.is_connected end
  local _, writable = socket.select(nil, { self.tcp }, 0)
  self.is_connected = writable[1] ~= nil and self.tcp:getpeername() ~= nil
  if self.is_connected then self.tcp:setoption("tcp-nodelay", true) end
  -- On Windows a refused connection never becomes writable.
  self.has_ended = not self.is_connected and (writable[1] ~= nil or socket.gettime() > self.deadline)
  return self.is_connected
end

function Socket:close() self.tcp:close() end

function Socket:write(text)
  if self.has_ended then return end
  if text ~= "" then
    self.last, self.size = self.last + 1, self.size + #text
    self.unsent[self.last] = text
  end
  while self.first <= self.last do
    local sent, problem, partly = self.tcp:send(self.unsent[self.first], self.offset + 1)
    if not sent then
      self.offset, self.has_ended = partly, problem ~= "timeout" or self.size > MOST_UNSENT
      return
    end
    self.unsent[self.first] = nil
    self.first, self.offset, self.size = self.first + 1, 0, self.size - sent
  end
end

function Socket:wait()
  socket.select({ self.tcp }, (self.size > 0 or not self.is_connected) and { self.tcp } or nil, RETRY_SECONDS)
end

function Socket:read()
  local lines = {}
  while true do
    local line, problem, partial = self.tcp:receive("*l")
    if line or partial ~= "" then self.unfinished[#self.unfinished + 1] = line or partial end
    if not line then
      self.has_ended = self.has_ended or problem ~= "timeout"
      return lines
    end
    lines[#lines + 1], self.unfinished = table.concat(self.unfinished), {}
  end
end

local function variable(name)
  local value = os.getenv(name)
  return value ~= "" and value or nil
end

local function bridge_metadata(path)
  local home = variable("HOME") or ""
  local folders = package.config:sub(1, 1) == "\\" and { variable("APPDATA") }
    or { home .. "/Library/Application Support", home .. "/.config" }
  for _, folder in ipairs(folders) do
    local file = io.open(path or folder .. "/gabp/bridge.json", "rb")
    if file then
      local metadata = parse_object(file:read("*a"), 1).metadata
      file:close()
      return type(metadata) == "table" and metadata or {}
    end
  end
  return {}
end

-- Calls ---------------------------------------------------------------------------------------------------------------

--- One call of a tool. Its handler's return value is the answer, unless it calls defer().
---@class gabp.Call
---@field cancelled boolean True once nobody waits for the answer any more.
local Call = {}
Call.__index = Call

local function is_open(call) return call._adapter._calls[call._id] == call end

local function answer(call, line)
  if not is_open(call) then return end
  call._adapter._calls[call._id] = nil
  call._adapter:_send(line)
end

--- Keeps the call open after its handler returns, until finish() or fail().
function Call:defer() self._is_deferred = true end

---@param progress number
---@param total? number
---@param message? string
function Call:progress(progress, total, message)
  if not is_open(self) then return end
  self._adapter:_tell({ type = "progress", id = self._id, progress = progress, total = total, message = message })
end

---@param result any
function Call:finish(result)
  local ok, line = pcall(encode_line, { type = "result", id = self._id, result = result })
  if ok then answer(self, line) else self:fail("the result cannot be JSON: " .. tostring(line)) end
end

---@param message any
function Call:fail(message)
  answer(self, encode_line({ type = "error", id = self._id, message = tostring(message) }))
end

-- The adapter ---------------------------------------------------------------------------------------------------------

---@class gabp.Adapter
---@field on_line? fun(line: string) Under run(), gets the lines of stdin that are not the host's. Not with a port.
local Adapter = {}
Adapter.__index = Adapter

--- `port` and `token` default to the host's variables, then to its bridge file.
---@param name string
---@param options? { port?: integer, token?: string, bridge_file?: string }
---@return gabp.Adapter
function gabp.new(name, options)
  options = options or {}
  local port = options.port or tonumber(variable("GABP_ADAPTER_PORT") or "")
  return setmetatable({
    _name = name, _port = port, _token = options.token or variable("GABP_ADAPTER_TOKEN"),
    _bridge_file = options.bridge_file, _uses_stdio = not port and variable("GABP_ADAPTER_STDIO") ~= nil,
    _specs = {}, _handlers = {}, _channels = {}, _state = {}, _calls = {}, _warned = {},
    _next_try = 0, _needs_hello = true,
  }, Adapter)
end

--- Offers a tool. `spec` has `description`, and `params` or `inputSchema`.
---@param name string
---@param spec table
---@param handler fun(args: table, call: gabp.Call): any
function Adapter:tool(name, spec, handler)
  local copy = decode(encode(spec, 0), 1)
  copy.name = name
  local position = self._handlers[name] and self._handlers[name].position or #self._specs + 1
  self._specs[position], self._handlers[name], self._needs_hello = copy, { position = position, run = handler }, true
end

--- Announces a channel before its first event, so that clients can subscribe in time.
---@param name string
function Adapter:channel(name)
  for _, known in ipairs(self._channels) do
    if known == name then return end
  end
  self._channels[#self._channels + 1], self._needs_hello = name, true
end

---@param channel string
---@param payload any
function Adapter:emit(channel, payload)
  self:channel(channel)
  self:_tell({ type = "event", channel = channel, payload = payload })
end

--- Replaces these state components. Each new host gets them again.
---@param state table<string, any>
function Adapter:publish(state)
  for name, value in pairs(state) do self._state[name] = value end
  self:_tell({ type = "state", state = state })
end

--- Tells the agent of something urgent. Without a host, the latest one waits for the next.
---@param summary string
---@param severity? "info"|"warning"|"error"|"fatal"
---@param blocking? boolean
function Adapter:attention(summary, severity, blocking)
  local message = { type = "attention", summary = tostring(summary), severity = severity, blocking = blocking }
  if self._has_greeted then self:_tell(message) else self._unsent_attention = message end
end

--- Runs the handlers of the calls that have come, and never waits.
---@return boolean # False once stdin has ended, or after close().
function Adapter:poll()
  if not self._link and not self._is_closed then self:_open() end
  local link = self._link
  if link and link:is_ready() then
    self:_send("")
    -- Cancellations are read first: a call that timed out while the game was paused must not run now.
    local calls = {}
    for _, line in ipairs(link:read()) do calls[#calls + 1] = self:_receive(line) end
    for _, call in ipairs(calls) do
      if not link.has_ended and not call.cancelled then self:_run(call) end
    end
  end
  if link and link.has_ended then
    self._is_closed = self._is_closed or self._uses_stdio
    self:_drop()
  end
  return not self._is_closed
end

--- Waits for calls and runs them, until stdin ends or close() is called.
function Adapter:run()
  if self.on_line and not self._uses_stdio and not self._port then
    -- A person plays by typing, and nothing else can be waited for at the same time.
    for line in io.stdin:lines() do
      self.on_line(line)
      if self._is_closed then break end
    end
    return
  end
  self._may_wait = true
  while self:poll() do
    if self._link then
      if self._has_greeted then self:_send("") end
      self._link:wait()
    elseif has_socket then
      socket.sleep(RETRY_SECONDS)
    else
      return self:_warn("no host launched this game, and finding one needs LuaSocket: start it with gabp-host")
    end
  end
end

function Adapter:close()
  self._is_closed = true
  self:_drop()
end

function Adapter:_open()
  if self._uses_stdio and self._may_wait then
    self._link = setmetatable({}, Stdio)
  elseif self._uses_stdio then
    self:_warn("poll() cannot read stdin: add [adapters] with port = 0 to the manifest, or call run()")
  elseif not has_socket then
    if self._port then self:_warn("the socket link needs LuaSocket: install it") end
  elseif socket.gettime() >= self._next_try then
    self._next_try = socket.gettime() + RETRY_SECONDS
    local found = self._port and self._token and {} or bridge_metadata(self._bridge_file)
    local port = self._port or found.adapterPort
    local token = self._token or (found.adapterPort == port and found.adapterToken)
    if type(port) == "number" and token then self._link = connect(port, token) end
  end
end

function Adapter:_drop()
  -- The next host counts its requests from 1 again, so no answer for this one may reach it.
  for _, call in pairs(self._calls) do call.cancelled = true end
  if self._link then self._link:close() end
  self._calls, self._link, self._needs_hello, self._has_greeted = {}, nil, true, false
end

function Adapter:_send(line)
  self._link:write(self._needs_hello and self:_greeting() .. line or line)
end

function Adapter:_greeting()
  local lines = { encode_line({
    type = "hello", name = self._name, token = self._link.token,
    tools = gabp.array(self._specs), events = gabp.array(self._channels),
  }) }
  if not self._has_greeted then
    for name, value in pairs(self._state) do
      lines[#lines + 1] = self:_encode_or_warn({ type = "state", state = { [name] = value } })
    end
    lines[#lines + 1] = self._unsent_attention and self:_encode_or_warn(self._unsent_attention)
  end
  self._needs_hello, self._has_greeted, self._unsent_attention = false, true, nil
  return table.concat(lines)
end

function Adapter:_tell(message)
  if self._has_greeted then self:_send(self:_encode_or_warn(message)) end
end

-- An error here would crash the game only while a host is watching.
function Adapter:_encode_or_warn(message)
  local ok, line = pcall(encode_line, message)
  if not ok then self:_warn("dropped one " .. message.type .. " message, which cannot be JSON: " .. tostring(line)) end
  return ok and line or ""
end

function Adapter:_warn(text)
  if not self._warned[text] then io.stderr:write("gabp: ", text, "\n") end
  self._warned[text] = true
end

function Adapter:_receive(line)
  if line:sub(1, #PREFIX) ~= PREFIX then
    if self._uses_stdio and self.on_line then self.on_line((line:gsub("\r$", ""))) end
    return nil
  end
  local message = parse_object(line, #PREFIX + 1)
  local kind, id = message.type, message.id
  if id and (kind == "call" or kind == "read" or kind == "set") then
    self._calls[id] = setmetatable({ cancelled = false, _adapter = self, _id = id, _message = message }, Call)
    return self._calls[id]
  elseif kind == "cancel" and self._calls[id] then
    self._calls[id].cancelled = true
    self._calls[id] = nil
  elseif kind == "refused" then
    self:_warn(tostring(message.message))
  end
end

function Adapter:_run(call)
  local message = call._message
  if message.type ~= "call" then
    return call:fail(self._name .. " cannot " .. message.type .. " that: use one of its tools")
  end
  local handler = self._handlers[message.name]
  if not handler then return call:fail(self._name .. " has no tool " .. tostring(message.name)) end
  local ok, result = pcall(handler.run, message.arguments, call)
  if not ok then call:fail(result) elseif not call._is_deferred then call:finish(result) end
end

return gabp
