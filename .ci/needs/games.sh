# The real games and engines of the examples, and a display for those that draw.
packages+=(openttd openttd-opengfx freeciv-server love godot3-server xvfb xauth libgl1-mesa-dri)
