-- A gabp-host adapter for Lua 5.1 to 5.4 and LuaJIT. Copy this file into your game. MIT licence.
--
--   local adapter = require("gabp").new("mygame")
--   adapter:tool("player/heal", { description = "Heal.", params = { amount = "integer" } }, function(args, call) end)
--   adapter:poll() -- once a frame, or adapter:run() in a program without a loop
--
-- Lua cannot read stdin without waiting, so poll() needs the socket link, and that needs LuaSocket, which LÖVE has.
-- In a sandbox that hides require, io or os, such as Minetest's, pass what it lacks to gabp.new.
local gabp = {}

local PREFIX = "@gabp "
local RETRY_SECONDS, CONNECT_SECONDS = 0.5, 3
local MOST_BYTES, MOST_VALUES, DEEPEST = 64 * 1024 * 1024, 2000000, 200
local MOST_WARNINGS = 100

-- What the function returns, or nil. A sandbox may lack any library, or have one that only raises errors.
local function try(work, ...)
  local ok, result = pcall(work, ...)
  if ok then return result end
end

-- An error can be any value, also one whose __tostring fails.
local function describe(value)
  local text = try(tostring, value)
  return type(text) == "string" and text:sub(1, 65536) or "an error that cannot be shown"
end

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

-- A few tables that hold each other many times would never be written, so a value is measured first.
local function measure(value, depth, total)
  if depth > DEEPEST then error("it nests too deeply, or holds itself", 0) end
  for key, item in pairs(value) do
    total.values = total.values + 1
    total.bytes = total.bytes + (type(key) == "string" and #key or 0) + (type(item) == "string" and #item or 0)
    if total.values > MOST_VALUES or total.bytes > MOST_BYTES then error("it is too large, or holds itself", 0) end
    if type(item) == "table" then measure(item, depth + 1, total) end
  end
end

-- Only its own keys count: Minetest's vectors answer to 1, 2 and 3 through their metatable.
local function is_array(value)
  local count, last = 0, 0
  for key in pairs(value) do
    if type(key) ~= "number" or key < 1 or key % 1 ~= 0 then return false end
    count, last = count + 1, math.max(last, key)
  end
  return count == last and (count > 0 or arrays[value])
end

local function encode(value)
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
  local parts = {}
  if is_array(value) then
    for index, item in pairs(value) do parts[index] = encode(item) end
    return "[" .. table.concat(parts, ",") .. "]"
  end
  for key, item in pairs(value) do
    if type(key) ~= "string" and type(key) ~= "number" then error("it has a " .. type(key) .. " as a key", 0) end
    parts[#parts + 1] = encode(type(key) == "number" and encode_number(key) or key) .. ":" .. encode(item)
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

--- The table that a JSON object or array stands for, or an empty one if the text is neither.
---@param text string
---@return table
function gabp.decode(text) return parse_object(text, 1) end

local function encode_line(message)
  measure(message, 0, { values = 0, bytes = 0 })
  return PREFIX .. encode(message) .. "\n"
end

-- Links ---------------------------------------------------------------------------------------------------------------

local Stdio = {}
Stdio.__index = Stdio

function Stdio:is_ready() return true end
function Stdio:close() end

function Stdio:write(text)
  if not (self.io.stdout:write(text) and self.io.stdout:flush()) then self.has_ended = true end
end

function Stdio:wait()
  self.line = self.io.stdin:read("*l")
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

local function connect(socket, port, token)
  local tcp = socket.tcp()
  if not tcp then return nil end
  tcp:settimeout(0)
  local _, problem = tcp:connect("127.0.0.1", port)
  return setmetatable({
    socket = socket, tcp = tcp, token = token, has_ended = problem ~= nil and problem ~= "timeout",
    deadline = socket.gettime() + CONNECT_SECONDS,
    unfinished = {}, unsent = {}, first = 1, last = 0, offset = 0, size = 0,
  }, Socket)
end

function Socket:is_ready()
  if self.is_connected or self.has_ended then return self.is_connected end
  local _, writable = self.socket.select(nil, { self.tcp }, 0)
  self.is_connected = writable[1] ~= nil and self.tcp:getpeername() ~= nil
  if self.is_connected then self.tcp:setoption("tcp-nodelay", true) end
  -- On Windows a refused connection never becomes writable.
  self.has_ended = not self.is_connected and (writable[1] ~= nil or self.socket.gettime() > self.deadline)
  return self.is_connected
end

function Socket:close() self.tcp:close() end

function Socket:write(text)
  if self.has_ended then return end
  if text ~= "" then
    self.has_ended = self.size > MOST_BYTES
    self.last, self.size = self.last + 1, self.size + #text
    self.unsent[self.last] = text
  end
  while self.first <= self.last do
    local sent, problem, partly = self.tcp:send(self.unsent[self.first], self.offset + 1)
    if not sent then
      self.offset, self.has_ended = partly, self.has_ended or problem ~= "timeout"
      return
    end
    self.unsent[self.first] = nil
    self.first, self.offset, self.size = self.first + 1, 0, self.size - sent
  end
end

function Socket:wait(seconds)
  self.socket.select({ self.tcp }, (self.size > 0 or not self.is_connected) and { self.tcp } or nil, seconds)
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

local function variable(os, name)
  local value = try(function() return os.getenv(name) end)
  return value ~= "" and value or nil
end

local function bridge_metadata(io, os, path)
  local home, settings = variable(os, "HOME") or "", variable(os, "APPDATA")
  local is_windows = try(function() return package.config:sub(1, 1) == "\\" end)
  local folders = is_windows and { settings } or { home .. "/Library/Application Support", home .. "/.config", settings }
  for _, folder in ipairs(folders) do
    local file = try(function() return io.open(path or folder .. "/gabp/bridge.json", "rb") end)
    if file then
      local metadata = parse_object(file:read("*a"), 1).metadata
      file:close()
      return type(metadata) == "table" and metadata or {}
    end
  end
  return {}
end

-- Calls ---------------------------------------------------------------------------------------------------------------

-- A call, read or set of the host. A set has one Call for each component, and one answer for all.
local Request = {}
Request.__index = Request

function Request:hear(answer)
  local question = self.question
  self.question = nil
  if question then self.adapter:_later(function() question(answer) end) end
end

function Request:close()
  self.adapter._requests[self.id] = nil
  for call in pairs(self.open_calls) do call.cancelled = true end
  self.open_calls = {}
  self:hear({ error = "the call is over" })
end

function Request:settle(call, line)
  self.open_calls[call], self.left = nil, self.left - 1
  if self.left > 0 then return end
  self:close()
  local change = { applied = self.applied, errors = gabp.array(self.errors) }
  self.adapter:_send(line or self.adapter:_encode_or_warn({ type = "result", id = self.id, result = change }))
end

--- One run of a handler. Its return value is the answer, unless it calls defer() or ask().
---@class gabp.Call
---@field cancelled boolean True once nobody waits for the answer any more.
---@field uri? string What a resource's handler is asked for.
---@field player_id? string For whom a setter is to change the state, if the client has said.
local Call = {}
Call.__index = Call

local function is_open(call) return call._request.open_calls[call] end

local function run(call, handler, given)
  call._is_deferred = false
  local ok, result = pcall(handler, given, call)
  if not ok then call:fail(result) elseif not call._is_deferred then call:finish(result) end
end

--- Keeps the call open after its handler returns, until finish() or fail().
function Call:defer() self._is_deferred = true end

---@param progress number
---@param total? number
---@param message? string
function Call:progress(progress, total, message)
  if not is_open(self) then return end
  local request = self._request
  request.adapter:_tell({ type = "progress", id = request.id, progress = progress, total = total, message = message })
end

--- Asks the user or the model. `handler` then takes the call over. It gets the MCP result, or { error = why }.
---@param kind "elicitation"|"sampling"
---@param params table
---@param handler fun(answer: table, call: gabp.Call): any
function Call:ask(kind, params, handler)
  self:defer()
  local request = self._request
  local ok, line = pcall(function()
    if not is_open(self) or request.question then error("the call is over, or has an open question", 0) end
    if (kind ~= "elicitation" and kind ~= "sampling") or type(params) ~= "table" or params[1] ~= nil then
      error('ask takes "elicitation" or "sampling", and an object', 0)
    end
    return encode_line({ type = "ask", id = request.id, kind = kind, params = params })
  end)
  if not ok then return request.adapter:_later(function() run(self, handler, { error = describe(line) }) end) end
  request.question = function(answer) run(self, handler, answer) end
  request.adapter:_send(line)
end

---@param result any
function Call:finish(result)
  if not is_open(self) then return end
  local request, component = self._request, self._component
  if component then
    request.applied[component] = request.updates[component]
    return request:settle(self)
  end
  local ok, line = pcall(encode_line, { type = "result", id = request.id, result = result })
  if ok then request:settle(self, line) else self:fail("the result cannot be JSON: " .. describe(line)) end
end

---@param message any
function Call:fail(message)
  local request, text = self._request, describe(message)
  if not is_open(self) then return end
  if not self._component then
    return request:settle(self, encode_line({ type = "error", id = request.id, message = text }))
  end
  table.insert(request.errors, { field = self._component, message = text })
  request:settle(self)
end

-- The adapter ---------------------------------------------------------------------------------------------------------

---@class gabp.Adapter
---@field on_line? fun(line: string) Under run(), gets the lines of stdin that are not the host's. Not with a port.
local Adapter = {}
Adapter.__index = Adapter

---@class gabp.Options
---@field port? integer Default: the host's variable, then its bridge file.
---@field token? string Likewise.
---@field bridge_file? string
---@field socket? table LuaSocket. Default: require("socket").
---@field log? fun(text: string) Gets each warning once. Default: stderr, or else print.
---@field io? table Reads the bridge file, in place of the global.
---@field os? table Reads the host's variables, in place of the global.

---@param name string
---@param options? gabp.Options
---@return gabp.Adapter
function gabp.new(name, options)
  options = options or {}
  local io, os = options.io or try(function() return io end), options.os or try(function() return os end)
  local port = tonumber(options.port or variable(os, "GABP_ADAPTER_PORT") or "")
  local function log(text)
    if not pcall(function() io.stderr:write(text, "\n") end) then print(text) end
  end
  return setmetatable({
    _name = describe(name), _port = port, _token = options.token or variable(os, "GABP_ADAPTER_TOKEN"),
    _bridge_file = options.bridge_file, _uses_stdio = not port and variable(os, "GABP_ADAPTER_STDIO") ~= nil,
    _socket = options.socket or try(function() return require("socket") end), _log = options.log or log,
    _io = io, _os = os,
    _specs = { tool = gabp.array(), resource = gabp.array() }, _entries = { tool = {}, resource = {}, setter = {} },
    _channels = gabp.array(), _state = {}, _requests = {}, _inbox = {}, _warned = {}, _warnings = 0,
    _next_try = 0, _needs_hello = true,
  }, Adapter)
end

--- Offers a tool. `spec` has `description`, and `params` or `inputSchema`.
---@param name string
---@param spec table
---@param handler fun(args: table, call: gabp.Call): any
function Adapter:tool(name, spec, handler) self:_offer("tool", "name", name, spec, handler) end

--- Offers a resource, or a template whose variables the handler gets. `spec` has `name` and `mimeType`.
---@param uri string
---@param spec table
---@param handler fun(variables: table, call: gabp.Call): any
function Adapter:resource(uri, spec, handler) self:_offer("resource", "uri", uri, spec, handler) end

--- Tells subscribers that a resource has new content.
---@param uri string
function Adapter:changed(uri) self:_tell({ type = "changed", uri = uri }) end

--- Lets clients change a state component. The handler gets the value, and publishes what comes of it.
---@param component string
---@param handler fun(value: any, call: gabp.Call)
function Adapter:setter(component, handler) self._entries.setter[describe(component)] = { run = handler } end

--- Announces a channel before its first event, so that clients can subscribe in time.
---@param name string
function Adapter:channel(name)
  if type(name) ~= "string" then return self:_warn("the name of a channel must be a string") end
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
  if type(state) ~= "table" then return self:_warn("publish takes a table of components") end
  for name, value in pairs(state) do self._state[name] = value end
  self:_tell({ type = "state", state = state })
end

--- Tells the agent of something urgent. Without a host, the latest one waits for the next.
---@param summary string
---@param severity? "info"|"warning"|"error"|"fatal"
---@param blocking? boolean
function Adapter:attention(summary, severity, blocking)
  local message = { type = "attention", summary = describe(summary), severity = severity, blocking = blocking }
  if self._has_greeted then self:_tell(message) else self._unsent_attention = message end
end

--- Runs the handlers of the calls that have come, and never waits.
---@return boolean # False once stdin has ended, or after close().
function Adapter:poll()
  -- The socket library may be the game's own, and fail in ways of its own.
  local ok, problem = pcall(self._exchange, self)
  if not ok then
    self:_warn("the link failed: " .. describe(problem))
    self:_drop()
  end
  -- What a handler adds waits for the next frame, so that one which keeps asking holds up nothing.
  local due = self._inbox
  if due[1] then self._inbox = {} end
  for index = 1, #due do due[index]() end
  return not self._is_closed
end

--- Whether a host has been greeted, and so gets events.
---@return boolean
function Adapter:is_connected() return self._has_greeted == true end

--- Waits until poll() has something to do, on the socket for at most `seconds`.
---@param seconds number
---@return boolean # False, at once, if there is no link to a host.
function Adapter:wait(seconds)
  if self._has_greeted then self:_send("") end
  if self._link and not self._inbox[1] then self._link:wait(seconds) end
  return self._link ~= nil
end

--- Waits for calls and runs them, until stdin ends or close() is called.
function Adapter:run()
  if self.on_line and not self._uses_stdio and not self._port then
    -- A person plays by typing, and nothing else can be waited for at the same time.
    for line in self._io.stdin:lines() do
      self.on_line(line)
      if self._is_closed then break end
    end
    return
  end
  self._may_wait = true
  while self:poll() do
    if self._link then
      self:wait(RETRY_SECONDS)
    elseif self._socket then
      self._socket.sleep(RETRY_SECONDS)
    else
      return self:_warn("no host launched this game, and finding one needs LuaSocket: start it with gabp-host")
    end
  end
end

function Adapter:close()
  self._is_closed = true
  self:_drop()
end

function Adapter:_offer(kind, key, name, spec, handler)
  local copy = parse_object(self:_encode_or_warn({ type = kind, spec = spec }), #PREFIX + 1).spec
  if type(copy) ~= "table" or type(name) ~= "string" then
    return self:_warn("left out the " .. kind .. " " .. describe(name) .. ": it takes a string, a table and a function")
  end
  copy[key] = name
  local specs, entries = self._specs[kind], self._entries[kind]
  local position = entries[name] and entries[name].position or #specs + 1
  specs[position], entries[name], self._needs_hello = copy, { position = position, run = handler }, true
end

function Adapter:_later(work) self._inbox[#self._inbox + 1] = work end

function Adapter:_exchange()
  if not self._link and not self._is_closed then self:_open() end
  local link = self._link
  if link and link:is_ready() then
    self:_send("")
    -- Cancellations are read first: a call that timed out while the game was paused must not run now.
    for _, line in ipairs(link:read()) do self:_receive(line) end
  end
  if link and link.has_ended then
    self._is_closed = self._is_closed or self._uses_stdio
    self:_drop()
  end
end

function Adapter:_open()
  local socket = self._socket
  if self._uses_stdio and self._may_wait then
    self._link = setmetatable({ io = self._io }, Stdio)
  elseif self._uses_stdio then
    self:_warn("poll() cannot read stdin: add [adapters] with port = 0 to the manifest, or call run()")
  elseif not socket then
    if self._port then self:_warn("the socket link needs LuaSocket: install it, or pass it as the option socket") end
  elseif socket.gettime() >= self._next_try then
    self._next_try = socket.gettime() + RETRY_SECONDS
    local found = self._port and self._token and {} or bridge_metadata(self._io, self._os, self._bridge_file)
    local port = self._port or found.adapterPort
    local token = self._token or (found.adapterPort == port and found.adapterToken)
    if type(port) == "number" and token then self._link = connect(socket, port, token) end
  end
end

function Adapter:_drop()
  -- The next host counts its requests from 1 again, so no answer for this one may reach it.
  for _, request in pairs(self._requests) do request:close() end
  if self._link then pcall(self._link.close, self._link) end
  self._link, self._needs_hello, self._has_greeted = nil, true, false
end

function Adapter:_send(line)
  local link = self._link
  if link and not pcall(link.write, link, self._needs_hello and self:_greeting() .. line or line) then
    link.has_ended = true
  end
end

function Adapter:_greeting()
  local lines = { self:_encode_or_warn({
    type = "hello", name = self._name, token = self._link.token,
    tools = self._specs.tool, events = self._channels, resources = self._specs.resource,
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
  if not ok then self:_warn("dropped one " .. message.type .. " message, which cannot be JSON: " .. describe(line)) end
  return ok and line or ""
end

function Adapter:_warn(text)
  if self._warned[text] or self._warnings >= MOST_WARNINGS then return end
  self._warned[text], self._warnings = true, self._warnings + 1
  pcall(self._log, "gabp: " .. text)
end

function Adapter:_receive(line)
  if line:sub(1, #PREFIX) ~= PREFIX then
    if self._uses_stdio and self.on_line then self:_later(function() self.on_line((line:gsub("\r$", ""))) end) end
    return
  end
  local message = parse_object(line, #PREFIX + 1)
  local kind, request = message.type, self._requests[message.id]
  if message.id and (kind == "call" or kind == "read" or (kind == "set" and type(message.updates) == "table")) then
    self:_accept(message)
  elseif kind == "cancel" and request then
    request:close()
  elseif kind == "answer" and request then
    request:hear(message.result or { error = message.error })
  elseif kind == "refused" then
    self:_warn(describe(message.message))
  end
end

function Adapter:_accept(message)
  local request = setmetatable({
    adapter = self, id = message.id, updates = message.updates, open_calls = {}, left = 0, applied = {}, errors = {},
  }, Request)
  self._requests[message.id] = request
  local function start(kind, name, given, lack)
    local call = setmetatable({
      cancelled = false, uri = message.uri, player_id = message.playerId,
      _request = request, _component = kind == "setter" and name,
    }, Call)
    request.open_calls[call], request.left = true, request.left + 1
    self:_later(function()
      local entry = self._entries[kind][name]
      if not entry then call:fail(self._name .. lack) elseif not call.cancelled then run(call, entry.run, given) end
    end)
  end
  if message.type == "call" then
    start("tool", message.name, message.arguments, " has no tool " .. describe(message.name))
  elseif message.type == "read" then
    local uri = self._entries.resource[message.uri] and message.uri or message.template
    start("resource", uri, message.variables or {}, " has no resource " .. describe(message.uri))
  else
    -- Lua keeps no order of keys, and setters should run in the same one each time.
    local names = {}
    for name in pairs(message.updates) do names[#names + 1] = name end
    table.sort(names)
    for _, name in ipairs(names) do
      start("setter", name, message.updates[name], " cannot set that: use one of its tools")
    end
  end
end

return gabp
