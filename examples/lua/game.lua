-- A duel: beat the troll before it beats you.
local gabp = require("gabp")

local health = { player = 50, troll = 100 }
local adapter = gabp.new("duel")

adapter:tool("player/heal", {
  description = "Heal.",
  params = { amount = { type = "integer", minimum = 1 } },
}, function(args)
  health.player = math.min(100, health.player + args.amount)
  adapter:publish({ health = health })
  return { health = health.player }
end)

adapter:tool("player/attack", { description = "Hit the troll, which hits back." }, function()
  if health.player <= 0 or health.troll <= 0 then error("the duel is over", 0) end
  health.troll = health.troll - 25
  health.player = health.player - 20
  adapter:publish({ health = health })
  if health.player <= 0 then
    adapter:attention("The player has died")
  elseif health.troll <= 0 then
    adapter:emit("duel/won", health)
  end
  return health
end)

adapter:channel("duel/won")
adapter:publish({ health = health })

print("A troll blocks the bridge.")
-- A game with a loop of its own calls adapter:poll() in each frame instead, and sets adapters.port in gabp.toml.
adapter:run()
