-- Puts the parts together, and greets the host.
local settings, link, modules = part("settings"), part("link"), part("modules")

-- First, so that paths take it for one of Lua's own globals.
part("pairs")

link.offer("probe/step", part("frames").step)
link.offer("probe/look", part("look"))
link.offer("probe/get", part("paths").get)
link.offer("probe/tree", part("tree"))
for name, handler in pairs(settings.edit and part("edit") or {}) do link.offer("probe/" .. name, handler) end
link.open()

part("window")
part("audio")

local traces = part("traces")
modules.change("thread", function(thread, real)
  function thread.newThread(...)
    link.warn("thread", (traces.place() or "The game") .. " makes a thread, which runs in real time. What it sends " ..
      "may come in another frame in each run.")
    return real.newThread(...)
  end
end)

return { on_conf_error = part("errors").on_conf_error }
