-- Notes the text that the game draws, and follows it through canvases to the screen. A note is
-- `{text, font, limit, align, matrix}`, and a matrix `{a, b, c, d, x, y}` takes (u, v) to (au + cv + x, bu + dv + y).
local modules, picture = part("modules"), part("picture")

local MOST_NOTES = 2000
-- Transforms are kept as 32-bit floats, so their axes are measured over a long way.
local FAR = 1024

local drawn = {}
local graphics
local frame, is_watched = 0, true
local on_screen, last_shown = {}, {}
-- The notes of each Canvas and Text object, or false while none are taken.
local held = setmetatable({}, { __mode = "k" })
local cleared_in = setmetatable({}, { __mode = "k" })

function drawn.begin_frame(can_be_looked_at) frame, is_watched = frame + 1, can_be_looked_at end

function drawn.finish_frame() last_shown, on_screen = on_screen, {} end

--- The notes of the last frame, in the order of drawing.
function drawn.notes() return last_shown end

local function product(m, n)
  return {
    m[1] * n[1] + m[3] * n[2], m[2] * n[1] + m[4] * n[2], m[1] * n[3] + m[3] * n[4], m[2] * n[3] + m[4] * n[4],
    m[1] * n[5] + m[3] * n[6] + m[5], m[2] * n[5] + m[4] * n[6] + m[6],
  }
end

local function measured(transform_point)
  local x, y = transform_point(0, 0)
  local ax, ay = transform_point(FAR, 0)
  local bx, by = transform_point(0, FAR)
  return { (ax - x) / FAR, (ay - y) / FAR, (bx - x) / FAR, (by - y) / FAR, x, y }
end

local function is_a(kind, value) return type(value) == "userdata" and value:typeOf(kind) end

-- The arguments that every drawing function ends with, or a Transform in their place.
local function placement(x, y, angle, sx, sy, ox, oy, kx, ky)
  if is_a("Transform", x) then return measured(function(u, v) return x:transformPoint(u, v) end) end
  local cos, sin = math.cos(angle or 0), math.sin(angle or 0)
  sx = sx or 1
  sy = sy or sx
  local turned = { cos * sx, sin * sx, -sin * sy, cos * sy, x or 0, y or 0 }
  if not (ox or oy or kx or ky) then return turned end
  return product(product(turned, { 1, ky or 0, kx or 0, 1, 0, 0 }), { 1, 0, 0, 1, -(ox or 0), -(oy or 0) })
end

local function plain(text)
  if type(text) ~= "table" then return text .. "" end
  local parts = {}
  for _, piece in ipairs(text) do
    if type(piece) ~= "table" then parts[#parts + 1] = piece end
  end
  return table.concat(parts)
end

local function canvas_in_use()
  local canvas = graphics.getCanvas()
  while type(canvas) == "table" do canvas = canvas[1] end
  return canvas
end

-- Where notes go now, or nil if nobody will see them. A canvas that is cleared in each frame is like the screen.
local function target()
  local canvas = canvas_in_use()
  if not canvas then return is_watched and on_screen or nil end
  if held[canvas] == nil or is_watched and not held[canvas] then held[canvas] = {} end
  return held[canvas] or nil
end

local function add(notes, note, matrix)
  if #notes == 2 * MOST_NOTES then
    for index = 1, MOST_NOTES do notes[index], notes[index + MOST_NOTES] = notes[index + MOST_NOTES], nil end
  end
  notes[#notes + 1] = { text = note.text, font = note.font, limit = note.limit, align = note.align, matrix = matrix }
end

local function add_drawn(notes, note, matrix)
  if select(4, graphics.getColor()) > 0 then add(notes, note, product(measured(graphics.transformPoint), matrix)) end
end

local function note_print(notes, text, font, ...)
  if not is_a("Font", font) then return note_print(notes, text, graphics.getFont(), font, ...) end
  add_drawn(notes, { text = plain(text), font = font }, placement(...))
end

local function note_printf(notes, text, font, ...)
  if not is_a("Font", font) then return note_printf(notes, text, graphics.getFont(), font, ...) end
  local x, y, limit, align = ...
  if is_a("Transform", x) then limit, align = y, limit end
  local note = { text = plain(text), font = font, limit = limit + 0, align = align }
  add_drawn(notes, note, placement(x, y, select(5, ...)))
end

local function note_draw(notes, drawable, quad, ...)
  local matrix
  if is_a("Quad", quad) then
    local x, y = quad:getViewport()
    matrix = product(placement(...), { 1, 0, 0, 1, -x, -y })
  else
    matrix = placement(quad, ...)
  end
  local font = is_a("Text", drawable) and drawable:getFont()
  for _, note in ipairs(held[drawable]) do
    note.font = font or note.font
    add_drawn(notes, note, product(matrix, note.matrix))
  end
end

-- Wrong arguments are left to LÖVE, in a tail call, so that its error names the game's line.
local function noting(draw, note)
  return function(...)
    local notes = target()
    if notes then pcall(note, notes, ...) end
    return draw(...)
  end
end

local function follow_text_objects(module)
  local methods = debug.getregistry().Text
  local function follow(name, replaces, note)
    local method = methods[name]
    methods[name] = function(object, ...)
      if type(object) == "userdata" then
        if replaces or not held[object] then held[object] = {} end
        pcall(note, held[object], ...)
      end
      return method(object, ...)
    end
  end
  local function note_add(notes, text, ...) add(notes, { text = plain(text) }, placement(...)) end
  local function note_addf(notes, text, limit, align, ...)
    add(notes, { text = plain(text), limit = limit + 0, align = align }, placement(...))
  end
  follow("set", true, note_add)
  follow("setf", true, note_addf)
  follow("add", false, note_add)
  follow("addf", false, note_addf)
  follow("clear", true, function() end)
  function module.newText(...)
    local ok, object = pcall(graphics.newText, ...)
    if not ok then return graphics.newText(...) end
    held[object] = {}
    pcall(note_add, held[object], (select(2, ...)))
    return object
  end
end

modules.change("graphics", function(module, real)
  graphics = real
  module.print, module.printf = noting(real.print, note_print), noting(real.printf, note_printf)
  follow_text_objects(module)

  function module.draw(...)
    local drawable = ...
    local inner = held[drawable]
    if inner and inner[1] then
      local notes = target()
      if notes and notes ~= inner then pcall(note_draw, notes, ...) end
    end
    return real.draw(...)
  end

  function module.clear(...)
    local canvas = canvas_in_use()
    -- A clear may leave the colours alone, or all outside the scissor.
    if ... ~= false and not real.getScissor() then
      if canvas then
        held[canvas] = (is_watched or (cleared_in[canvas] or -2) < frame - 1) and {}
        cleared_in[canvas] = frame
      elseif on_screen[1] then
        on_screen = {}
      end
    end
    if not canvas then picture.clear() end
    return real.clear(...)
  end
end)

return drawn
