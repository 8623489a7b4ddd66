// The adapters come from adapters/, because in examples/ they are links, which a package may not keep.
import csharpAdapter from "../../../adapters/Gabp.cs" with { type: "text" };
import godotAdapter from "../../../adapters/gabp.gd" with { type: "text" };
import luaAdapter from "../../../adapters/gabp.lua" with { type: "text" };
import pythonAdapter from "../../../adapters/gabp.py" with { type: "text" };
import typescriptAdapter from "../../../adapters/gabp.ts" with { type: "text" };
import browserManifest from "../../../examples/browser/gabp.toml" with { type: "text" };
import browserGame from "../../../examples/browser/game.html" with { type: "text" };
import csharpGame from "../../../examples/csharp/Game.cs" with { type: "text" };
import csharpManifest from "../../../examples/csharp/gabp.toml" with { type: "text" };
import doomManifest from "../../../examples/doom/gabp.toml" with { type: "text" };
import freecivManifest from "../../../examples/freeciv/gabp.toml" with { type: "text" };
import godotManifest from "../../../examples/godot/gabp.toml" with { type: "text" };
import godotGame from "../../../examples/godot/main.gd" with { type: "text" };
import godotScene from "../../../examples/godot/main.tscn" with { type: "text" };
import godotProject from "../../../examples/godot/project.godot" with { type: "text" };
import coinsCoin from "../../../examples/godot-engine/coin.tscn" with { type: "text" };
import coinsField from "../../../examples/godot-engine/field.gd" with { type: "text" };
import coinsFieldScene from "../../../examples/godot-engine/field.tscn" with { type: "text" };
import coinsManifest from "../../../examples/godot-engine/gabp.toml" with { type: "text" };
import coinsMenu from "../../../examples/godot-engine/menu.gd" with { type: "text" };
import coinsMenuScene from "../../../examples/godot-engine/menu.tscn" with { type: "text" };
import coinsPlayer from "../../../examples/godot-engine/player.gd" with { type: "text" };
import coinsProject from "../../../examples/godot-engine/project.godot" with { type: "text" };
import godot4Manifest from "../../../examples/godot4/gabp.toml" with { type: "text" };
import godot4Scene from "../../../examples/godot4/main.tscn" with { type: "text" };
import godot4Project from "../../../examples/godot4/project.godot" with { type: "text" };
import loveSettings from "../../../examples/love/conf.lua" with { type: "text" };
import loveManifest from "../../../examples/love/gabp.toml" with { type: "text" };
import loveGame from "../../../examples/love/main.lua" with { type: "text" };
import luaManifest from "../../../examples/lua/gabp.toml" with { type: "text" };
import luaGame from "../../../examples/lua/game.lua" with { type: "text" };
import minecraftManifest from "../../../examples/minecraft/gabp.toml" with { type: "text" };
import minetestManifest from "../../../examples/minetest/gabp.toml" with { type: "text" };
import minetestSettings from "../../../examples/minetest/minetest.conf" with { type: "text" };
import minetestMod from "../../../examples/minetest/world/worldmods/agent/init.lua" with { type: "text" };
import minetestModSettings from "../../../examples/minetest/world/worldmods/agent/mod.conf" with { type: "text" };
import nethackManifest from "../../../examples/nethack/gabp.toml" with { type: "text" };
import openarenaManifest from "../../../examples/openarena/gabp.toml" with { type: "text" };
import openttdManifest from "../../../examples/openttd/gabp.toml" with { type: "text" };
import openttdSettings from "../../../examples/openttd/openttd.cfg" with { type: "text" };
import pythonManifest from "../../../examples/python/gabp.toml" with { type: "text" };
import pythonGame from "../../../examples/python/game.py" with { type: "text" };
import teeworldsManifest from "../../../examples/teeworlds/gabp.toml" with { type: "text" };
import teeworldsSettings from "../../../examples/teeworlds/server.cfg" with { type: "text" };
import typescriptManifest from "../../../examples/typescript/gabp.toml" with { type: "text" };
import typescriptGame from "../../../examples/typescript/game.ts" with { type: "text" };
import wesnothManifest from "../../../examples/wesnoth/gabp.toml" with { type: "text" };
import wesnothSettings from "../../../examples/wesnoth/wesnothd.cfg" with { type: "text" };
import winemineManifest from "../../../examples/winemine/gabp.toml" with { type: "text" };

/** The files of each folder in examples/, by name. */
export const EXAMPLE_FILES: Record<string, Record<string, string>> = {
  openttd: { "gabp.toml": openttdManifest, "openttd.cfg": openttdSettings },
  freeciv: { "gabp.toml": freecivManifest },
  teeworlds: { "gabp.toml": teeworldsManifest, "server.cfg": teeworldsSettings },
  wesnoth: { "gabp.toml": wesnothManifest, "wesnothd.cfg": wesnothSettings },
  openarena: { "gabp.toml": openarenaManifest },
  minecraft: { "gabp.toml": minecraftManifest },
  nethack: { "gabp.toml": nethackManifest },
  doom: { "gabp.toml": doomManifest },
  winemine: { "gabp.toml": winemineManifest },
  browser: { "gabp.toml": browserManifest, "game.html": browserGame },
  python: { "gabp.toml": pythonManifest, "game.py": pythonGame, "gabp.py": pythonAdapter },
  lua: { "gabp.toml": luaManifest, "game.lua": luaGame, "gabp.lua": luaAdapter },
  csharp: { "gabp.toml": csharpManifest, "Game.cs": csharpGame, "Gabp.cs": csharpAdapter },
  typescript: { "gabp.toml": typescriptManifest, "game.ts": typescriptGame, "gabp.ts": typescriptAdapter },
  love: { "gabp.toml": loveManifest, "main.lua": loveGame, "conf.lua": loveSettings, "gabp.lua": luaAdapter },
  godot: {
    "gabp.toml": godotManifest,
    "project.godot": godotProject,
    "main.tscn": godotScene,
    "main.gd": godotGame,
    "gabp.gd": godotAdapter,
  },
  "godot-engine": {
    "gabp.toml": coinsManifest,
    "project.godot": coinsProject,
    "menu.tscn": coinsMenuScene,
    "menu.gd": coinsMenu,
    "field.tscn": coinsFieldScene,
    "field.gd": coinsField,
    "player.gd": coinsPlayer,
    "coin.tscn": coinsCoin,
  },
  godot4: {
    "gabp.toml": godot4Manifest,
    "project.godot": godot4Project,
    "main.tscn": godot4Scene,
    "main.gd": godotGame,
    "gabp.gd": godotAdapter,
  },
  minetest: {
    "gabp.toml": minetestManifest,
    "minetest.conf": minetestSettings,
    "world/worldmods/agent/mod.conf": minetestModSettings,
    "world/worldmods/agent/init.lua": minetestMod,
    "world/worldmods/agent/gabp.lua": luaAdapter,
  },
};
