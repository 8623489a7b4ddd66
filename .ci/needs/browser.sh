# The browsers that show the live page. The WebSocket example drives Chromium too.
packages+=(chromium firefox-esr)
