-- Lua can read the process's variables, but not change them.
local ffi = require("ffi")

local environment = {}

-- Under names of their own, so that a game may declare the same functions in its own way.
ffi.cdef([[
  int gabp_putenv(const char *) asm("_putenv");
  int gabp_setenv(const char *, const char *, int) asm("setenv");
  int gabp_unsetenv(const char *) asm("unsetenv");
]])

--- With no value, removes the variable.
function environment.set(name, value)
  if ffi.os == "Windows" then return ffi.C.gabp_putenv(name .. "=" .. (value or "")) end
  return value and ffi.C.gabp_setenv(name, value, 1) or ffi.C.gabp_unsetenv(name)
end

return environment
