# The LÖVE probe's tests, with a game that was not written for them.
packages+=(love mrrescue xvfb libgl1-mesa-dri)
