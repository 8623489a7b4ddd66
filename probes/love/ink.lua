-- Whether a line of text is really in the picture. Anything may have hidden it: a scissor, a stencil, a shader, a shape
-- or an image. So it is drawn again on a canvas, and each of its characters must correlate with the picture's pixels.
local ffi, modules = require("ffi"), part("modules")

local MOST_LAYERS = 6
local LEAST_CORRELATION = 0.45
-- Of 255, between the ink and what is round it.
local LEAST_CONTRAST = 12

local ink = {}
local canvas

local function overlap(a, b) return a.left < b.right and b.left < a.right and a.top < b.bottom and b.top < a.bottom end

-- Lines that overlap would spoil each other's ink, so they are drawn in turns.
local function layers_of(lines)
  local layers, layer_of_note = {}, {}
  for _, line in ipairs(lines) do
    local layer = layer_of_note[line.note]
    for index = 1, layer and 0 or MOST_LAYERS do
      layers[index] = layers[index] or {}
      layer = layers[index]
      for _, other in ipairs(layer) do
        if overlap(line, other) then layer = nil break end
      end
      if layer then break end
    end
    if layer then layer[#layer + 1], layer_of_note[line.note] = line, layer end
  end
  return layers
end

-- Any matrix is a turn, a scale and a shear, which is how print takes it.
local function draw_note(graphics, note)
  local a, b, c, d, x, y = unpack(note.matrix)
  local angle, sx = math.atan2(b, a), math.sqrt(a * a + b * b)
  local sy, kx = (a * d - b * c) / sx, (a * c + b * d) / (sx * sx)
  graphics.setFont(note.font)
  if not note.limit then return graphics.print(note.text, x, y, angle, sx, sy, 0, 0, kx, 0) end
  graphics.printf(note.text, x, y, note.limit, note.align or "left", angle, sx, sy, 0, 0, kx, 0)
end

local function draw_layer(graphics, layer)
  graphics.setCanvas(canvas)
  graphics.origin()
  graphics.setShader()
  graphics.setScissor()
  graphics.setStencilTest()
  graphics.setDepthMode()
  graphics.setColorMask()
  graphics.setWireframe(false)
  graphics.setBlendMode("alpha")
  graphics.setColor(1, 1, 1, 1)
  graphics.clear(0, 0, 0, 0)
  local is_drawn = {}
  for _, line in ipairs(layer) do
    if not is_drawn[line.note] then draw_note(graphics, line.note) end
    is_drawn[line.note] = true
  end
end

local function ink_of(layer, width, height)
  local graphics = modules.real.graphics
  if not canvas or canvas:getPixelWidth() ~= width or canvas:getPixelHeight() ~= height then
    canvas = graphics.newCanvas(graphics.getWidth(), graphics.getHeight(), { format = "rgba8" })
  end
  graphics.push("all")
  local ok = pcall(draw_layer, graphics, layer)
  graphics.pop()
  return ok and canvas:newImageData() or nil
end

-- Nil if the ink is the same all over the cell.
local function correlates(cell, inked, shown, width, height, ink_channel, channel)
  local count, sum_i, sum_s, sum_ii, sum_ss, sum_is = 0, 0, 0, 0, 0, 0
  for y = math.max(cell.top - 1, 0), math.min(cell.bottom, height - 1) do
    for x = math.max(cell.left, 0), math.min(cell.right, width) - 1 do
      local at = 4 * (y * width + x)
      local i, s = inked[at + ink_channel], shown[at + channel]
      count, sum_i, sum_s = count + 1, sum_i + i, sum_s + s
      sum_ii, sum_ss, sum_is = sum_ii + i * i, sum_ss + s * s, sum_is + i * s
    end
  end
  local spread_i, spread_s = count * sum_ii - sum_i * sum_i, count * sum_ss - sum_s * sum_s
  if spread_i == 0 then return nil end
  local shared = math.abs(count * sum_is - sum_i * sum_s)
  return 255 * shared >= LEAST_CONTRAST * spread_i and shared >= LEAST_CORRELATION * math.sqrt(spread_i * spread_s)
end

local function is_seen(line, inked, shown, width, height)
  local has_ink = false
  for _, cell in ipairs(line.cells) do
    local x, y = (cell.left + cell.right) / 2, (cell.top + cell.bottom) / 2
    if x < 0 or y < 0 or x > width or y > height then return false end
    -- The glyphs of an image font have colours of their own, so these count as well as the alpha, which comes first.
    local found
    for pair = 0, 5 do
      local channel = pair % 3
      local verdict = correlates(cell, inked, shown, width, height, pair < 3 and 3 or channel, channel)
      if verdict ~= nil then found = verdict end
      if found then break end
    end
    if found == false then return false end
    has_ink = has_ink or found == true
  end
  return has_ink
end

--- Sets `is_seen` on each line, which has a box, its `note`, and a box for each character in `cells`.
function ink.mark_seen(lines, pixels)
  local width, height = pixels:getDimensions()
  local shown = ffi.cast("uint8_t *", pixels:getPointer())
  for _, layer in ipairs(layers_of(lines)) do
    local image = ink_of(layer, width, height)
    if image and image:getSize() == pixels:getSize() then
      local inked = ffi.cast("uint8_t *", image:getPointer())
      for _, line in ipairs(layer) do line.is_seen = is_seen(line, inked, shown, width, height) end
    end
    if image then image:release() end
  end
end

return ink
