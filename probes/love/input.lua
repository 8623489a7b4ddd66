-- The game's events, and the keyboard and mouse that it polls. Both come from the host, and in real time from a person.
local settings, modules, link, name_key = part("settings"), part("modules"), part("link"), part("key_names")
local real = modules.real

local BUTTONS = { left = 1, right = 2, middle = 3 }
-- What the system may tell the game even when no person plays. Of the focus it never hears.
local SYSTEM_EVENTS = { quit = true, resize = true, threaderror = true, lowmemory = true }
local FOCUS_EVENTS = { focus = true, mousefocus = true, visible = true }
local PERSONS_EVENTS = { "^key", "^text", "^mouse", "^wheel", "^touch", "^joystick", "^gamepad", "dropped$" }

--- `on_quit(status)` is called as the game takes a quit event.
local input = { is_pointer_taken = false }

-- Each event carries the state that it leaves, so that a handler of "s" finds Control down though it is up by the end
-- of the frame. `latest` is the state after all that has been pumped, and `state` what the game polls.
local latest = { x = 0, y = 0 }
local state = latest
local arrived = { { "visible", true, n = 2 }, { "focus", true, n = 2 }, { "mousefocus", true, n = 2 } }
local queue, head = {}, 1
local pointer_x, pointer_y = 0, 0

local function pack(...) return { n = select("#", ...), ... } end

local function changed(before, changes)
  for name, value in next, before do
    if changes[name] == nil then changes[name] = value end
  end
  return changes
end

local function state_after(event)
  local name = event[1]
  if name == "keypressed" or name == "keyreleased" then
    local is_down = name == "keypressed"
    return changed(latest, { ["key " .. event[2]] = is_down, ["scancode " .. event[3]] = is_down })
  elseif name == "mousepressed" or name == "mousereleased" then
    return changed(latest, { x = event[2], y = event[3], [event[4]] = name == "mousepressed" })
  end
  return name == "mousemoved" and changed(latest, { x = event[2], y = event[3] }) or latest
end

local function is_persons(name)
  for _, pattern in ipairs(PERSONS_EVENTS) do
    if string.find(name, pattern) then return true end
  end
  return false
end

local function has_person() return settings.realtime or link.is_gone end

local function take_pushed()
  while true do
    local event = pack(real.event.poll_i())
    if not event[1] then return end
    queue[#queue + 1] = event
  end
end

--- Takes in the system's events, which keeps the window alive. Says whether the game was asked to quit.
function input.listen()
  if not real.event then return false end
  -- What is in LÖVE's queue before the pump was pushed by the game, and is not to be filtered.
  take_pushed()
  real.event.pump()
  local is_quitting = false
  while true do
    local event = pack(real.event.poll_i())
    local name = event[1]
    if not name then return is_quitting end
    if SYSTEM_EVENTS[name] or not FOCUS_EVENTS[name] and (has_person() or not is_persons(name)) then
      arrived[#arrived + 1] = event
    end
    is_quitting = is_quitting or name == "quit"
  end
end

local function arrive(...) arrived[#arrived + 1] = pack(...) end

local function move(x, y, dx, dy)
  pointer_x, pointer_y = x, y
  arrive("mousemoved", x, y, dx, dy, false)
end

local INPUTS = {}

function INPUTS.key(given)
  local key, scancode = name_key(given.key)
  if not given.down then return arrive("keyreleased", key, scancode) end
  arrive("keypressed", key, scancode, false)
  if given.text and (not real.keyboard or input.takes_text) then arrive("textinput", given.text) end
end

function INPUTS.move(given, scale)
  local x, y = given.x / scale, given.y / scale
  move(x, y, x - pointer_x, y - pointer_y)
end

function INPUTS.moveBy(given, scale)
  local dx, dy = given.x / scale, given.y / scale
  local width, height = math.huge, math.huge
  if real.graphics then width, height = real.graphics.getDimensions() end
  move(math.max(0, math.min(pointer_x + dx, width - 1)), math.max(0, math.min(pointer_y + dy, height - 1)), dx, dy)
end

function INPUTS.button(given)
  local name = given.down and "mousepressed" or "mousereleased"
  arrive(name, pointer_x, pointer_y, BUTTONS[given.button], false, given.clicks or 1)
end

function INPUTS.wheel(given) arrive("wheelmoved", 0, 0 - given.notches) end

function INPUTS.close() arrive("quit") end

--- The game gets the host's inputs when it next pumps.
function input.add(inputs)
  local scale = real.graphics and real.graphics.getDPIScale() or 1
  for _, given in ipairs(inputs) do
    if not INPUTS[given.type] then error("LÖVE has no input of the type " .. tostring(given.type), 0) end
    INPUTS[given.type](given, scale)
  end
end

--- Lets the game have what has arrived.
function input.deliver()
  if not arrived[1] then return end
  for _, event in ipairs(arrived) do
    latest = state_after(event)
    queue[#queue + 1], event.state = event, latest
  end
  arrived, state = {}, latest
  pointer_x, pointer_y = latest.x, latest.y
end

function input.next_event()
  if not queue[head] then take_pushed() end
  local event = queue[head]
  state = event and event.state or latest
  if not event then return end
  if event[1] == "quit" then input.on_quit(event[2]) end
  head = head + 1
  if not queue[head] then queue, head, state = {}, 1, latest end
  return unpack(event, 1, event.n)
end

function input.has_event() return queue[head] ~= nil end

modules.change("event", function(event)
  event.poll_i = input.next_event
  function event.clear()
    real.event.clear()
    queue, head, state = {}, 1, latest
  end
end)

-- Takes its names as LÖVE does, one by one or in a list, and leaves it to LÖVE to refuse a wrong one.
local function poller(ask_love, prefix)
  return function(...)
    if not pcall(ask_love, ...) then return ask_love(...) end
    local list = type((...)) == "table" and ... or nil
    for index = 1, list and #list or select("#", ...) do
      local name = list and list[index] or select(index, ...)
      if state[prefix and prefix .. name or tonumber(name)] then return true end
    end
    return false
  end
end

modules.change("keyboard", function(keyboard)
  keyboard.isDown = poller(real.keyboard.isDown, "key ")
  keyboard.isScancodeDown = poller(real.keyboard.isScancodeDown, "scancode ")
  input.takes_text = true
  function keyboard.hasTextInput() return input.takes_text end
  function keyboard.setTextInput(is_on, ...)
    input.takes_text = is_on
    return real.keyboard.setTextInput(is_on, ...)
  end
end)

modules.change("mouse", function(mouse)
  local is_grabbed = false
  mouse.isDown = poller(real.mouse.isDown)
  function mouse.getX() return state.x end
  function mouse.getY() return state.y end
  function mouse.getPosition() return state.x, state.y end
  local function place(x, y)
    pointer_x, pointer_y = x, y
    state, latest = changed(state, { x = x, y = y }), changed(latest, { x = x, y = y })
    if has_person() then real.mouse.setPosition(x, y) end
  end
  mouse.setPosition = place
  function mouse.setX(x) place(x, state.y) end
  function mouse.setY(y) place(state.x, y) end
  -- A game that stands still must not keep the pointer of the person at the desk.
  function mouse.getRelativeMode() return input.is_pointer_taken end
  function mouse.setRelativeMode(is_on)
    input.is_pointer_taken = not not is_on
    if has_person() then real.mouse.setRelativeMode(is_on) end
    return true
  end
  function mouse.isGrabbed() return is_grabbed end
  function mouse.setGrabbed(is_on)
    is_grabbed = not not is_on
    if has_person() then real.mouse.setGrabbed(is_on) end
  end
end)

modules.change("joystick", function(joystick)
  if settings.realtime then return end
  function joystick.getJoysticks() return {} end
  function joystick.getJoystickCount() return 0 end
end)

return input
