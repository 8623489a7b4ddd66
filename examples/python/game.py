"""A duel: beat the troll before it beats you."""
import time

from gabp import Adapter, Call

health = {"player": 50, "troll": 100}
adapter = Adapter("duel")


def heal(args: dict, call: Call) -> dict:
    health["player"] = min(100, health["player"] + args["amount"])
    adapter.publish({"health": health})
    return {"health": health["player"]}


def attack(args: dict, call: Call) -> dict:
    if min(health.values()) <= 0:
        raise RuntimeError("the duel is over")
    health["troll"] -= 25
    health["player"] -= 20
    adapter.publish({"health": health})
    if health["player"] <= 0:
        adapter.attention("The player has died")
    elif health["troll"] <= 0:
        adapter.emit("duel/won", health)
    return health


adapter.tool("player/heal", {"description": "Heal.", "params": {"amount": {"type": "integer", "minimum": 1}}}, heal)
adapter.tool("player/attack", {"description": "Hit the troll, which hits back."}, attack)
adapter.channel("duel/won")
adapter.publish({"health": health})

print("A troll blocks the bridge.")
while adapter.poll():
    time.sleep(1 / 60)
