-- Answers probe/look.
local settings, modules, picture, input = part("settings"), part("modules"), part("picture"), part("input")
local labels_in, gabp = part("labels"), part("gabp")
local ffi = require("ffi")

local labelled, labels

-- On Windows io.open takes its path in the ANSI code page, and the folder may be under a name such as Zoë.
local function write_on_windows(path, bytes)
  local wide = ffi.new("uint16_t[?]", #path + 1)
  ffi.C.gabp_widen(65001, 0, path, -1, wide, #path + 1)
  local file = ffi.C.gabp_wfopen(wide, ffi.new("uint16_t[3]", 119, 98, 0))
  assert(file ~= nil, "cannot write " .. path)
  ffi.C.gabp_fwrite(bytes, 1, #bytes, file)
  ffi.C.gabp_fclose(file)
end

if ffi.os == "Windows" then
  ffi.cdef([[
    int gabp_widen(unsigned, unsigned long, const char *, int, uint16_t *, int) asm("MultiByteToWideChar");
    void *gabp_wfopen(const uint16_t *, const uint16_t *) asm("_wfopen");
    size_t gabp_fwrite(const char *, size_t, size_t, void *) asm("fwrite");
    int gabp_fclose(void *) asm("fclose");
  ]])
end

local function write(path, bytes)
  if ffi.os == "Windows" and string.find(path, "[\128-\255]") then return write_on_windows(path, bytes) end
  local file = assert(io.open(path, "wb"))
  local ok, problem = file:write(bytes)
  file:close()
  assert(ok, problem)
end

return function(args)
  local pixels = picture.is_drawn() and picture.pixels()
  local look = { width = 0, height = 0, isDrawn = picture.is_drawn(), isPointerTaken = input.is_pointer_taken }
  if not look.isDrawn then return look end
  if pixels then
    look.width, look.height = pixels:getDimensions()
    if labelled ~= pixels then labelled, labels = pixels, gabp.array(labels_in(pixels)) end
    look.labels = labels
  else
    look.width, look.height = modules.real.graphics.getPixelDimensions()
  end
  if args.picture ~= false then
    local bytes = pixels and pixels:getString() or string.rep("\0", 4 * look.width * look.height)
    write(settings.folder .. "/picture", bytes)
  end
  return look
end
