-- Turns the notes of the last frame into the lines of text that can be seen in its picture.
local modules, drawn, ink, texts = part("modules"), part("drawn_text"), part("ink"), part("texts")

local MOST_LABELS, MOST_CHARACTERS = 1000, 20000
local CHARACTER = "[^\128-\191][\128-\191]*"

local function box_of(matrix, scale, left, top, width, height)
  local a, b, c, d = matrix[1], matrix[2], matrix[3], matrix[4]
  local x = a * left + c * top + matrix[5] + math.min(a * width, 0) + math.min(c * height, 0)
  local y = b * left + d * top + matrix[6] + math.min(b * width, 0) + math.min(d * height, 0)
  local right, bottom = x + math.abs(a * width) + math.abs(c * height), y + math.abs(b * width) + math.abs(d * height)
  local function round(value) return math.floor(value * scale + 0.5) end
  return { left = round(x), top = round(y), right = round(right), bottom = round(bottom) }
end

local function rows_of(note)
  if note.limit then return select(2, note.font:getWrap(note.text, note.limit)) end
  local rows = {}
  for row in string.gmatch(note.text .. "\n", "(.-)\n") do rows[#rows + 1] = row end
  return rows
end

local function cells_of(line, scale)
  local cells, font, x, previous = {}, line.note.font, line.x, nil
  for character in string.gmatch(line.text, CHARACTER) do
    local width = font:getWidth(character)
    if previous then x = x + font:getWidth(previous .. character) - width end
    if not string.find(character, "^%s") then
      cells[#cells + 1] = box_of(line.note.matrix, scale, x, line.y, width, font:getHeight())
    end
    previous = character
  end
  return cells
end

local function add_lines(lines, note, scale, width, height)
  local font = note.font
  for index, row in ipairs(rows_of(note)) do
    local indent, text = string.match(string.gsub(row, "\r", ""), "^(%s*)(.*%S)")
    if text and #text <= 2000 and texts.is_valid(text) then
      local spare = note.limit and note.limit - font:getWidth(indent .. text) or 0
      local x = note.align == "right" and math.floor(spare) or note.align == "center" and math.floor(spare / 2) or 0
      local y = (index - 1) * font:getHeight() * font:getLineHeight()
      x = x + font:getWidth(indent)
      local line = box_of(note.matrix, scale, x, y, font:getWidth(text), font:getHeight())
      line.note, line.text, line.x, line.y = note, text, x, y
      local is_inside = line.right > 0 and line.bottom > 0 and line.left < width and line.top < height
      if is_inside then lines[#lines + 1] = line end
    end
  end
end

-- A shadow, an outline, or the older text in the same place.
local function is_under(line, later)
  local width = math.min(line.right, later.right) - math.max(line.left, later.left)
  local height = math.min(line.bottom, later.bottom) - math.max(line.top, later.top)
  local own_height = line.bottom - line.top
  if width <= 0 or height <= 0 or line.note == later.note then return false end
  if later.bottom - later.top > 2 * own_height then return false end
  return width * height > (line.text == later.text and 0.3 or 0.7) * (line.right - line.left) * own_height
end

local function uppermost(lines)
  local kept, characters = {}, 0
  for index = #lines, 1, -1 do
    local line, is_covered = lines[index], false
    for _, later in ipairs(kept) do is_covered = is_covered or is_under(line, later) end
    if not is_covered then kept[#kept + 1], characters = line, characters + #line.text end
    if #kept == MOST_LABELS or characters > MOST_CHARACTERS then break end
  end
  return kept
end

-- Text that waves or is typed out is often drawn letter by letter.
local function continues(label, line)
  local height = line.bottom - line.top
  local gap = line.left - label.right
  if not label.is_spelled or math.abs(line.top - label.last_top) > height / 2 then return nil end
  return gap > -height / 4 and gap < height / 2 and (gap > height / 6 and " " or "") or nil
end

local function joined(lines)
  local labels = {}
  for index = #lines, 1, -1 do
    local line, last = lines[index], labels[#labels]
    line.is_spelled, line.last_top = string.match(line.text, CHARACTER) == line.text, line.top
    local joint = line.is_spelled and last and continues(last, line)
    if joint then
      last.text, last.right, last.last_top = last.text .. joint .. line.text, line.right, line.top
      last.top, last.bottom = math.min(last.top, line.top), math.max(last.bottom, line.bottom)
      last.is_seen = last.is_seen and line.is_seen
    else
      labels[#labels + 1] = line
    end
  end
  return labels
end

--- The labels for the picture `pixels`, in the order of drawing.
return function(pixels)
  local scale, width, height = modules.real.graphics.getDPIScale(), pixels:getDimensions()
  local lines = {}
  -- The game may have released a font since.
  for _, note in ipairs(drawn.notes()) do pcall(add_lines, lines, note, scale, width, height) end
  lines = uppermost(lines)
  for _, line in ipairs(lines) do line.cells = cells_of(line, scale) end
  ink.mark_seen(lines, pixels)
  local labels = {}
  for _, line in ipairs(joined(lines)) do
    local x, y = math.max(line.left, 0), math.max(line.top, 0)
    local right, bottom = math.min(line.right, width), math.min(line.bottom, height)
    local label = { text = line.text, x = x, y = y, width = right - x, height = bottom - y }
    if line.is_seen then labels[#labels + 1] = label end
  end
  return labels
end
