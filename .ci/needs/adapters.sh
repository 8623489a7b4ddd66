# The languages that the adapters are written in.
packages+=(python3 lua5.4 lua5.1 luajit lua-socket mono-mcs mono-runtime)
