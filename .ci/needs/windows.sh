# Windows Deno, Python and PowerShell 7 under Wine, for tests/windows/. Debian 12's Wine 8 cannot start Deno, so
# Wine 10 comes in a root of Debian 13. Every mount is made in a private namespace: none outlives its process, and
# $tools can be deleted like any folder.
packages+=(debootstrap debian-archive-keyring xvfb)

set_up() {
  local home=$tools/wine-10
  install_wine "$home/debian"
  [ -f "$home/deno/node_modules/@deno/win32-x64/deno.exe" ] ||
    npm install --silent --ignore-scripts --force --prefix "$home/deno" @deno/win32-x64@2.9.6
  if [ ! -f "$home/programs/powershell/powershell.exe" ]; then
    micromamba create --yes --quiet --platform win-64 --prefix "$home/programs" --override-channels \
      --channel conda-forge python=3.12 powershell=7.5.4 >/dev/null
    # Wine's own powershell.exe does nothing.
    cp "$home/programs/powershell/pwsh.exe" "$home/programs/powershell/powershell.exe"
  fi

  # Only /usr and /etc are replaced, so the checkout, /tmp and the displays stay where the caller sees them.
  cat >"$home/run.new" <<'RUN'
#!/bin/sh
home=$(dirname "$(readlink -f "$0")")
export WINEPREFIX="${WINEPREFIX:-$home/prefix}" WINEDEBUG="${WINEDEBUG:--all}" LC_ALL=C.UTF-8
export WINEDLLOVERRIDES='mshtml,winemenubuilder.exe,winewayland.drv=;powershell.exe=n'
export WINEPATH="$(printf 'Z:%s;' "$home/deno/node_modules/@deno/win32-x64" "$home/programs" \
  "$home/programs/Library/bin" "$home/programs/powershell" | tr / '\\')"
export POWERSHELL_TELEMETRY_OPTOUT=1 POWERSHELL_UPDATECHECK=Off DENO_NO_UPDATE_CHECK=1
exec unshare --mount $([ "$(id -u)" = 0 ] || echo --map-root-user) /bin/sh -c \
  'mount -n --bind "$0/usr" /usr && mount -n --bind "$0/etc" /etc && exec "$@"' "$home/debian" "$@"
RUN
  chmod +x "$home/run.new"
  mv "$home/run.new" "$home/run"

  if [ ! -f "$home/prefix/is-complete" ]; then
    env -u DISPLAY WINEPREFIX="$home/prefix" "$home/run" sh -c 'wine wineboot --init && wineserver --wait' \
      </dev/null >/dev/null 2>&1
    touch "$home/prefix/is-complete"
  fi
  export GABP_WINE=$home
}

install_wine() {
  local root=$1 sudo
  [ ! -f "$root/is-complete" ] || return 0
  sudo=$([ "$(id -u)" = 0 ] || echo sudo)
  $sudo rm -rf --one-file-system "$root"
  mkdir -p "$root"
  $sudo unshare --mount --pid --fork bash -ec '
    debootstrap --variant=minbase trixie "$0"
    cp /etc/hosts /etc/resolv.conf "$0/etc/"
    mount -t proc proc "$0/proc"
    chroot "$0" env DEBIAN_FRONTEND=noninteractive LC_ALL=C sh -ec "
      apt-get update
      apt-get install -y --no-install-recommends -o Dpkg::Options::=--force-unsafe-io wine wine64 fonts-wine
      apt-get clean"
    touch "$0/is-complete"' "$root" >"$root.log" 2>&1 || { tail -n 20 "$root.log" >&2; exit 1; }
}
