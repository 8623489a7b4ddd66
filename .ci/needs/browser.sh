# The browser that the WebSocket example drives, and that shows the live page.
packages+=(chromium)
