-- A Lua string is any bytes, and the host takes UTF-8.
local utf8 = require("utf8")
local length, offset = utf8.len, utf8.offset

local texts = {}

function texts.is_valid(text) return length(text) ~= nil end

--- Valid text of at most `most` characters, and whether some was left out.
function texts.cut(text, most)
  local parts, rest = {}, string.sub(text, 1, 4 * most + 4)
  while true do
    local count, bad = length(rest)
    if count then break end
    parts[#parts + 1], rest = string.sub(rest, 1, bad - 1) .. "\239\191\189", string.sub(rest, bad + 1)
  end
  local valid = table.concat(parts) .. rest
  if length(valid) <= most then return valid, false end
  return string.sub(valid, 1, offset(valid, most + 1) - 1), true
end

return texts
