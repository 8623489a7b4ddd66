# Servers with a console over TCP and on a FIFO. Wesnoth runs in a network namespace, which unshare makes.
packages+=(teeworlds-server wesnoth-1.16-server util-linux)
