// A duel: beat the troll before it beats you.
using System;
using System.Threading;

static class Game
{
    static int player = 50, troll = 100;

    static object Health => new { player, troll };

    static void Main()
    {
        var adapter = new Gabp.Adapter("duel");
        adapter.Tool("player/heal", new
        {
            description = "Heal.",
            @params = new { amount = new { type = "integer", minimum = 1 } },
        }, (args, call) =>
        {
            player = (int)Math.Min(100, player + Convert.ToDouble(args["amount"]));
            adapter.Publish(new { health = Health });
            return new { health = player };
        });
        adapter.Tool("player/attack", new { description = "Hit the troll, which hits back." }, (args, call) =>
        {
            if (player <= 0 || troll <= 0) throw new InvalidOperationException("the duel is over");
            troll -= 25;
            player -= 20;
            adapter.Publish(new { health = Health });
            if (player <= 0) adapter.Attention("The player has died");
            else if (troll <= 0) adapter.Emit("duel/won", Health);
            return Health;
        });
        adapter.Channel("duel/won");
        adapter.Publish(new { health = Health });

        Console.WriteLine("A troll blocks the bridge.");
        while (adapter.Poll()) Thread.Sleep(16);
    }
}
