# pygame, the numpy that its probe seeds, and a real game on it.
packages+=(python3-pygame python3-numpy solarwolf)
