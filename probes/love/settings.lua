-- What the host says in GABP_PROBE, which then leaves the environment.
local text = os.getenv("GABP_PROBE")
part("environment").set("GABP_PROBE", nil)

local settings = part("gabp").decode(text)
settings.text, settings.fps, settings.frame = text, settings.fps or 60, settings.frame or 0
-- On Windows getenv gives the ANSI code page, and LÖVE knows the folder in UTF-8.
settings.folder = love.filesystem.getSource()

return settings
