# A real server for Quake's RCON.
packages+=(openarena-server)
