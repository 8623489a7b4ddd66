# Minetest, which runs the Lua adapter as a mod; Cecil, which strips a C# game as Unity does; and Godot 4, whose
# probe must not let the keys of xdotool through.
packages+=(minetest-server libmono-cecil-cil xdotool)

# Only Debian unstable has Godot 4. Its packages are unpacked, not installed, and it runs on their own C library:
# that takes under a minute and no privileges.
set_up() {
  local home="$tools/godot-4"
  if [ ! -x "$home/bin/godot" ]; then
    local state="$home/apt" libraries="$home/root/usr/lib/$(uname -m)-linux-gnu" mirror package
    local apt=(
      apt-get -qq -o Dir::Etc::SourceList="$state/sources.list" -o Dir::Etc::SourceParts=- -o Dir::Cache="$state"
      -o Dir::State::Lists="$state/lists" -o Dir::State::status="$state/status" -o Acquire::Languages=none
      -o APT::Sandbox::User="$(id -un)" -o Debug::NoLocking=true
    )
    rm -rf "$home"
    mkdir -p "$state"/{lists,archives}/partial "$home/bin"
    touch "$state/status"
    mirror=$(apt-get indextargets --no-release-info --format '$(RELEASE) $(REPO_URI)' | sed -n 's/^bookworm //p' | sed -n 1p)
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror unstable main" >"$state/sources.list"
    "${apt[@]}" update
    "${apt[@]}" install --download-only --no-install-recommends godot >/dev/null
    for package in "$state"/archives/*.deb; do dpkg-deb --extract "$package" "$home/root"; done
    rm -rf "$state"
    printf '#!/bin/sh\nexec "%s" --library-path "%s" "%s" "$@"\n' \
      "$libraries"/ld-linux-*.so.? "$libraries:$libraries/pulseaudio" "$home/root/usr/bin/godot" >"$home/bin/godot"
    chmod +x "$home/bin/godot"
  fi
  export PATH="$home/bin:$PATH"
}
