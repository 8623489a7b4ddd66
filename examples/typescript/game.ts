// A duel: beat the troll before it beats you.
import { Adapter } from "./gabp.ts";

const health = { player: 50, troll: 100 };
const adapter = new Adapter("duel");

adapter.tool<{ amount: number }>("player/heal", {
  description: "Heal.",
  params: { amount: { type: "integer", minimum: 1 } },
}, ({ amount }) => {
  health.player = Math.min(100, health.player + amount);
  adapter.publish({ health });
  return { health: health.player };
});

adapter.tool("player/attack", { description: "Hit the troll, which hits back." }, () => {
  if (health.player <= 0 || health.troll <= 0) throw new Error("the duel is over");
  health.troll -= 25;
  health.player -= 20;
  adapter.publish({ health });
  if (health.player <= 0) adapter.attention("The player has died");
  else if (health.troll <= 0) adapter.emit("duel/won", health);
  return health;
});

adapter.channel("duel/won");
adapter.publish({ health });

console.log("A troll blocks the bridge.");
// A game with a loop of its own calls adapter.poll() in each frame instead.
adapter.run();
