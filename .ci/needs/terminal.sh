# A game for the terminal's tests, and the benchmark's baseline for it.
packages+=(nethack-console tmux)
