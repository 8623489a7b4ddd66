# Programs of a newer Debian than this machine's. Sourced by the files in needs/.

# debian_root DIR SUITE PACKAGE...
# Installs the packages of that release of Debian into DIR, once. `DIR/enter PROGRAM ARG...` then runs one of them.
# Every mount is made in a private namespace, so none outlives its process and DIR can be deleted like any folder.
debian_root() {
  local root=$1 suite=$2 sudo
  shift 2
  [ "$(cat "$root/packages" 2>/dev/null)" = "$suite $*" ] && return
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  if ! PATH="$PATH:/usr/sbin" command -v debootstrap >/dev/null; then
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
      debootstrap debian-archive-keyring >/dev/null
  fi

  if [ "$(cat "$root/suite" 2>/dev/null)" != "$suite" ]; then
    $sudo rm -rf --one-file-system "$root"
    mkdir -p "$root"
    $sudo unshare --mount debootstrap --variant=minbase "$suite" "$root/files" >"$root/install.log" 2>&1 ||
      { tail -n 20 "$root/install.log" >&2; return 1; }
    echo "$suite" >"$root/suite"
  fi
  $sudo cp /etc/hosts /etc/resolv.conf "$root/files/etc/"
  $sudo unshare --mount --pid --fork --mount-proc="$root/files/proc" chroot "$root/files" \
    env DEBIAN_FRONTEND=noninteractive LC_ALL=C sh -c \
    'apt-get update && apt-get install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io "$@" && apt-get clean' \
    install "$@" >>"$root/install.log" 2>&1 || { tail -n 20 "$root/install.log" >&2; return 1; }

  # Only /usr and /etc are replaced: the checkout, /tmp and the displays stay where the caller sees them.
  cat >"$root/enter" <<'ENTER'
#!/bin/sh
files=$(dirname "$(readlink -f "$0")")/files
exec unshare --mount $([ "$(id -u)" = 0 ] || echo --map-root-user) /bin/sh -c \
  'mount -n --bind "$0/usr" /usr && mount -n --bind "$0/etc" /etc && exec "$@"' "$files" "$@"
ENTER
  chmod +x "$root/enter"
  echo "$suite $*" >"$root/packages"
}
