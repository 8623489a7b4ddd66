# pygame, the numpy that its probe seeds, a real game on it, and a display with OpenGL.
packages+=(python3-pygame python3-numpy solarwolf xvfb libgl1-mesa-dri)
