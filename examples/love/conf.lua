function love.conf(t)
  t.window.title = "Coins"
  t.window.width, t.window.height = 320, 240
  t.modules.audio, t.modules.sound, t.modules.joystick = false, false, false

  -- On a server or in CI there is no display, and the game runs without a window.
  local display = (os.getenv("DISPLAY") or "") .. (os.getenv("WAYLAND_DISPLAY") or "")
  if jit.os == "Linux" and display == "" then t.modules.window, t.modules.graphics = false, false end
end
