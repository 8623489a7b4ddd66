"""Starts Debian's SolarWolf with no news to fetch, and with no help page that stops the play."""
import runpy
import sys

sys.path.insert(0, "/usr/lib/games/solarwolf")
import game

game.news_url = ""
game.help = 1
sys.argv = ["/usr/games/solarwolf", "-window", "-nosound"]
runpy.run_path(sys.argv[0], run_name="__main__")
