# A terminal (script), the list of processes (ps), and what installing from a repository takes.
packages+=(bsdutils procps git ca-certificates)
