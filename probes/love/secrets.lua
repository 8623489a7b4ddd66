-- The host hides secrets too, but not the start of one that was cut off, nor that a search has found one.
local WORDS = { "TOKEN", "SECRET", "PASSWORD", "PASSWD", "PASS", "KEY", "APIKEY", "CREDENTIALS?" }
local SHORTEST = 8

local secrets = {}
-- The pattern of each secret that the game has read.
local patterns = {}

function GAME_GLOBALS.os.getenv(name)
  local value = os.getenv(name)
  for _, word in ipairs(value and #value >= SHORTEST and WORDS or {}) do
    if string.find("_" .. string.upper(name) .. "_", "_" .. word .. "_") then
      patterns[value] = string.gsub(value, "%p", "%%%0")
    end
  end
  return value
end

--- The text without the secrets that begin in its first `bytes`.
function secrets.hide(text, bytes)
  for secret, pattern in next, patterns do
    local at = string.find(string.sub(text, 1, bytes + #secret), secret, 1, true)
    if at then text = string.gsub(text, pattern, "[hidden]") end
  end
  return text
end

return secrets
