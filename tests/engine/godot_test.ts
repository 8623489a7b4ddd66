// deno-lint-ignore-file no-explicit-any
// A Godot game behaves as it does without the probe, and repeats.
import assert from "node:assert/strict";
import { NAMED_KEYS } from "../../src/text/key_names.ts";
import { GODOT_4 } from "../support/godot.ts";
import { play, projectOf, sceneOf, WINDOWED } from "../support/godot_game.ts";
import { program, testNeeding } from "../support/needs.ts";
import { waitFor } from "../support/wait.ts";
import { pictureIn, refusal, runOn } from "../support/windowed.ts";

const HEADLESS = GODOT_4.command;
const test = (name: string, body: () => Promise<void>) => testNeeding([GODOT_4.lack], name, body);
const testWindowed = (name: string, body: () => Promise<void>) =>
  testNeeding([GODOT_4.lack, program("Xvfb")], name, body);

test("the game has its autoloads, arguments, size and folders, and sees nothing of the probe", async () => {
  using project = projectOf(
    `var seen
func _ready():
	var children = get_tree().root.get_children(true).map(func(it): return str(it.name))
	seen = [Tally.count, children, get_tree().current_scene == self, get_tree().get_script(), get_viewport_rect().size]
	seen += [OS.get_cmdline_user_args(), OS.get_cmdline_args(), OS.has_environment("GABP_PROBE")]
	seen += [DirAccess.get_files_at("res://levels"), get_script().resource_path]`,
    { "tally.gd": "extends Node\nvar count = 0\nfunc _ready(): count = 7\n", "levels/one.txt": "" },
    `[autoload]\nTally="*res://tally.gd"`,
  );
  await using game = await play(project, [...HEADLESS, "--own", "--", "--level", "2"]);
  assert.deepEqual(await game.get("Main:seen"), [
    ...[7, ["Tally", "Main"], true, null, { x: 640, y: 480 }],
    ...[["--level", "2"], ["--own"], false, ["one.txt"], "res://main.gd"],
  ]);
  assert.equal(await game.attention(), null);
});

test("frames go on through a pause, a time scale, a limit on the rate and a change of scene", async () => {
  using project = projectOf(
    "var ticks = 0\nvar elapsed = 0.0\nfunc _process(delta):\n\tticks += 1\n\telapsed += delta",
    { "other.tscn": sceneOf("Other", "main.gd") },
    "[application]\nrun/max_fps=1\nrun/low_processor_mode=true",
  );
  await using game = await play(project, HEADLESS, { edit: true });
  const run = (code: string) => game.peer.call("engine/eval", { code });
  await run("get_tree().paused = true");
  assert.deepEqual([(await game.step({ frames: 600 })).frame, await game.get("Main:ticks")], [600, 1]);
  await run("get_tree().paused = false\nEngine.time_scale = 0.5\n$Main.elapsed = 0");
  await game.step({ frames: 120 });
  assert.ok(Math.abs(await game.get("Main:elapsed") - 1) < 1e-6);
  await run(`get_tree().change_scene_to_file("res://other.tscn")`);
  await game.step({ frames: 3 });
  assert.equal(await game.get("/root/Other:ticks"), 2);
});

test("a scene in the command, a wrapper, a main loop and strict warnings are the game's own affair", async () => {
  const strict = ["untyped_declaration", "unsafe_method_access", "unsafe_call_argument", "return_value_discarded"];
  const files = {
    "other.tscn": sceneOf("Other", "other.gd"),
    "other.gd": "extends Node2D\nvar started: Variant\nfunc _ready() -> void:\n\trandomize()\n" +
      '\twhile not started: started = get_tree().get("started")\n',
    "loop.gd": "class_name Loop\nextends SceneTree\nvar started: bool\nfunc _initialize() -> void:\n\tstarted = true\n",
  };
  const warnings = strict.map((it) => `gdscript/warnings/${it}=2`).join("\n");
  using project = projectOf("", files, `[application]\nrun/main_loop_type="Loop"\n[debug]\n${warnings}`);
  const command = ["sh", "-c", "exec godot --headless --path . other.tscn -- x"];
  await using game = await play(project, command, { edit: true });
  assert.deepEqual([await game.get("Other:started"), await game.attention()], [true, null]);
  assert.deepEqual(await game.peer.call("engine/eval", { code: "var a = 2\nreturn a * 3" }), { value: 6 });
});

test("generators and clocks repeat from the first line on, and a fixed seed stays the game's", async () => {
  using project = projectOf(
    `const Dice = preload("dice.gd")
var rng := RandomNumberGenerator.new()
var drawn = [Dice.early, rng.randi(), Early.drawn]
var times = []
var own = []
func _ready():
	randomize()
	rng.randomize()
	var built_in = load("res://built_in.tscn").instantiate()
	drawn += [randi(), rng.randi(), Dice.Inner.new().drawn, built_in.drawn]
	built_in.free()
	rng.seed = hash(Time.get_ticks_usec())
	drawn.append(rng.randi())
	var start := Time.get_ticks_msec()
	OS.delay_msec(50)
	while Time.get_ticks_msec() < start + 60: pass
	seed(42)
func _process(_delta):
	own.append(randi())
	times = [Time.get_ticks_msec(), Time.get_unix_time_from_system(), Time.get_datetime_string_from_system()]`,
    {
      "dice.gd": "static var early = RandomNumberGenerator.new().randi()\nclass Inner:\n\tvar drawn\n" +
        "\tfunc _init():\n\t\trandomize()\n\t\tdrawn = randi()\n",
      "early.gd": "extends Node\nvar drawn = randi()\n",
      "built_in.tscn": `[gd_scene format=3]\n[sub_resource type="GDScript" id="1"]\nscript/source = "extends Node\n` +
        `var name_of = \\"a\\"\nvar drawn = RandomNumberGenerator.new().randi()\n"\n` +
        `[node name="N" type="Node"]\nscript = SubResource("1")\n`,
    },
    `[autoload]\nEarly="*res://early.gd"`,
  );
  const run = async (seed: number) => {
    await using game = await play(project, HEADLESS, { seed });
    await game.step({ frames: 60 });
    assert.equal(await game.attention(), null);
    return await game.get("Main");
  };
  const [first, again, other] = [await run(1), await run(1), await run(2)];
  assert.deepEqual(again, first);
  assert.equal(new Set([...first.drawn, ...other.drawn]).size, 16);
  assert.deepEqual(other.own, first.own);
  assert.equal(first.times[0], 1060);
});

const LISTENER = `var log = []
var pointer
func _process(_delta):
	pointer = [get_global_mouse_position(), $Camera.get_local_mouse_position(), get_viewport().get_mouse_position()]
	_poll("process")
func _physics_process(_delta): _poll("physics")
func _poll(where):
	if Input.is_action_just_pressed("jump"): log.append(where + " pressed")
	if Input.is_action_just_released("jump"): log.append(where + " released")
	if Input.is_action_pressed("jump"): log.append(where)
func _input(event):
	if event.is_action("jump"): log.append("event %s" % event.is_pressed())
	if event is InputEventKey and event.pressed and event.keycode == KEY_R:
		var own = InputEventKey.new()
		own.physical_keycode = KEY_J
		Input.parse_input_event(own)
func _ready():
	Input.use_accumulated_input = false
	var camera = Camera2D.new()
	camera.name = "Camera"
	camera.position = Vector2(1320, 240)
	add_child(camera)`;
const JUMP = `[input]\njump={"deadzone": 0.2, "events": [Object(InputEventKey,"physical_keycode":74)]}`;

for (const [how, command, each] of [["without", HEADLESS, test], ["with", WINDOWED, testWindowed]] as const) {
  each(`${how} a window, an action is just pressed once in each loop, and the pointer can be polled`, async () => {
    using project = projectOf(LISTENER, {}, JUMP);
    await using game = await play(project, command);
    for (const held of [{ actions: ["jump"] }, { keys: ["j"] }]) {
      await game.step({ frames: 2, ...held });
      await game.step();
    }
    const once = [
      ...["event true", "physics pressed", "physics", "process pressed", "process", "physics", "process"],
      ...["event false", "physics released", "process released"],
    ];
    await game.step({ frames: 2, keys: ["r"] });
    assert.deepEqual(await game.get("Main:log"), [...once, ...once, "event false"]);
    await game.peer.call("screen/click", { x: 30, y: 40, look: false });
    assert.deepEqual(await game.get("Main:pointer"), [{ x: 1030, y: 40 }, { x: -290, y: -200 }, { x: 30, y: 40 }]);
    assert.equal(await game.attention(), null);
  });
}

testNeeding([GODOT_4.lack, program("Xvfb"), program("xdotool")], "a person's keys do not reach the game", async () => {
  using project = projectOf(`var desktop = {}
var heard = 0
func _ready(): for key in ["DISPLAY", "XAUTHORITY"]: desktop[key] = OS.get_environment(key)
func _input(event): heard += int(event is InputEventKey)
func _process(_delta): heard += int(Input.is_key_pressed(KEY_J))`);
  const heard = async (realtime: boolean) => {
    await using game = await play(project, WINDOWED, { realtime });
    await runOn(await game.get("Main:desktop"), "xdotool", "mousemove", "600", "400", "keydown", "j");
    await game.step({ frames: 30 });
    return await game.get("Main:heard");
  };
  assert.equal(await heard(false), 0);
  assert.ok(await heard(true) > 0);
});

testWindowed("the picture is the window, with its bars, also in low-processor mode", async () => {
  using project = projectOf(
    "func _draw(): draw_rect(Rect2(0, 0, 10, 10), Color.WHITE)",
    {},
    `window/size/viewport_width=100\nwindow/size/viewport_height=100\nwindow/size/window_width_override=400\n` +
      `window/size/window_height_override=200\nwindow/stretch/mode="viewport"\n` +
      `[application]\nrun/low_processor_mode=true\n[rendering]\nenvironment/defaults/default_clear_color=Color(0,1,0,1)`,
  );
  await using game = await play(project, WINDOWED);
  assert.equal((await game.step({ frames: 20 })).frame, 20);
  const { size, at } = pictureIn(await game.peer.call("screen/look"));
  assert.deepEqual([size, at(99, 5), at(100, 5), at(119, 19), at(120, 19)], ["400x200", 0, 0xffffff, 0xffffff, 0xff00]);
  assert.equal(await game.attention(), null);
});

test("the game's errors open attention, and warnings do not", async () => {
  using project = projectOf(
    `func _input(event):
	if not event.is_pressed(): return
	match event.keycode:
		KEY_W: push_warning("only a warning")
		KEY_A: push_error("the save is damaged")
		KEY_B: load("res://broken.gd")
		KEY_C: load("res://absent.tres")
		KEY_D: get_node("Nobody")
		KEY_E: assert(false, "never")`,
    { "broken.gd": "extends Node\n\nfunc oops(:\n" },
  );
  await using game = await play(project);
  await game.step({ keys: ["w"] });
  assert.equal(await game.attention(), null);
  const errors = {
    a: /main\.gd:6: the save is damaged/,
    b: /broken\.gd:3: Parse Error/,
    c: /main\.gd:8: .*absent\.tres/,
    d: /main\.gd:9: .*Nobody/,
    e: /main\.gd:10: .*never/,
  };
  for (const [key, error] of Object.entries(errors)) {
    await game.step({ keys: [key] });
    const { summary, attentionId } = await game.attention();
    assert.match(summary, error);
    await game.peer.result("attention/ack", { attentionId });
  }
});

test("a parse error in an autoload and a main scene that cannot be loaded are errors", async () => {
  using project = projectOf("", { "first.gd": "extends Node\nvar = 1\n" }, `[autoload]\nFirst="*res://first.gd"`);
  {
    await using game = await play(project);
    assert.match((await waitFor("attention", game.attention)).summary, /first\.gd:2: Parse Error/);
  }
  project.write("first.gd", "extends Node\n");
  project.write("main.tscn", "[gd_scene format=3]\n[node name=\n");
  await using game = await play(project);
  assert.match(await refusal(game.peer, "engine/step"), /main scene res:\/\/main\.tscn could not be loaded/);
});

test("a path reaches into every kind of value, and inspection of a huge game is bounded", async () => {
  using project = projectOf(
    `class Stats:
	var speed = Vector2(1, 2)
var odd = {"a.b": 1, 7: NAN, Vector2i(1, 2): "cell", self: &"name"}
var typed: Dictionary[int, String] = {3: "three"}
var stats = Stats.new()
var points: Array[Vector2] = [Vector2(3, 4)]
var long = "x".repeat(1000000)
var gone = Node.new()
var adapter = load("res://gabp.gd").new("game", {"token": "hush"})
var reads = 0
var counted:
	get:
		reads += 1
		return reads
@onready var tree = get_tree()
func _ready():
	gone.free()
	for index in 100000:
		var node = Node.new()
		node.name = "Hero" if index == 99999 else "N%d" % index
		add_child(node)
func rest():
	await get_tree().process_frame
	reads = 0
func walk(to: Vector2, times: int): return to * times`,
    { "gabp.gd": Deno.readTextFileSync(new URL("../../adapters/gabp.gd", import.meta.url)) },
  );
  await using game = await play(project, HEADLESS, { edit: true });
  const { get, peer } = game;
  const values = { 'odd."a.b"': 1, "odd.7": "<nan>", "odd.(1, 2)": "cell", "typed.3": "three", "points.0.y": 4 };
  for (const [path, value] of Object.entries(values)) assert.deepEqual(await get(`Main:${path}`), value);
  for (const { path } of (await peer.call("engine/tree", { path: "Main:odd" })).nodes) await get(path);
  const { truncated: cut, value } = await peer.call("engine/get", { path: "Main" });
  assert.deepEqual([cut, value.children, value.stats, value.gone], [true, 100_000, { speed: { x: 1, y: 2 } }, null]);
  assert.ok(JSON.stringify(value).length < 5000 && !JSON.stringify(value).includes("hush"));
  for (const path of ["Main:adapter._token", "Main:tree.metadata/_gabp_probe._folder"]) {
    assert.match(await refusal(peer, "engine/get", { path }), /has no "_/);
  }
  const tree = await peer.call("engine/tree", { depth: 2 });
  assert.ok(tree.nodes.length === 100 && tree.omitted > 99_000);
  assert.deepEqual((await peer.call("engine/tree", { match: "hero" })).nodes.map((it: any) => it.path), ["Main/Hero"]);

  const set = async (path: string, value: unknown) => (await peer.call("engine/set", { path, value })).value;
  assert.deepEqual([await set("Main:stats.speed.x", 5), await set("Main:position", [6, 7])], [5, { x: 6, y: 7 }]);
  assert.deepEqual(await set("Main:points", [{ x: 8, y: 9 }]), [{ x: 8, y: 9 }]);
  assert.deepEqual(await peer.call("engine/call", { path: "Main:walk", args: [[1, 2], 3] }), { value: { x: 3, y: 6 } });
  assert.match(await refusal(peer, "engine/call", { path: "Main:walk", args: ["far", 3] }), /Vector2 as to/);
  assert.equal(await get("Main:counted"), 1);
  assert.deepEqual(await peer.call("engine/call", { path: "Main:rest" }), { value: "<waiting>" });
  await game.step();
  assert.equal(await get("Main:reads"), 0);
  assert.equal(await game.attention(), null);
});

test("a game that quits in a step's last frame is not held", async () => {
  using project = projectOf("func _process(_delta):\n\tif Engine.get_process_frames() == 5: get_tree().quit(3)");
  await using game = await play(project);
  await game.step({ frames: 5 });
  await game.host.said(/code 3/);
});

const POINTED_AT = `var log = []
var turned = 0
func _ready():
	var area = Area2D.new()
	var shape = CollisionShape2D.new()
	shape.shape = CircleShape2D.new()
	area.position = Vector2(50, 50)
	area.add_child(shape)
	add_child(area)
	area.mouse_entered.connect(func(): log.append("entered"))
	area.mouse_exited.connect(func(): log.append("exited"))
	area.input_event.connect(func(_port, event, _shape): if event is InputEventMouseButton and event.pressed: log.append("picked"))
	for x in [200, 400]:
		var slot = ColorRect.new()
		slot.position = Vector2(x, 200)
		slot.size = Vector2(50, 50)
		slot.set_drag_forwarding(func(_at): return x, func(_at, _data): return true, func(_at, data): log.append([data, x]))
		add_child(slot)
func _input(event):
	if event is InputEventScreenTouch and event.pressed and log.size() < 3: log.append("touched")
	if event is InputEventKey and event.pressed:
		log.append(get_window().has_focus())
		Input.mouse_mode = Input.MOUSE_MODE_CAPTURED
	if event is InputEventMouseMotion and Input.get_mouse_mode() == Input.MOUSE_MODE_CAPTURED: turned += event.relative.x`;

for (const [how, command, each] of [["without", HEADLESS, test], ["with", WINDOWED, testWindowed]] as const) {
  each(`${how} a window, the pointer picks areas, drags and drops, and turns a camera`, async () => {
    using project = projectOf(POINTED_AT, {}, "[input_devices]\npointing/emulate_touch_from_mouse=true");
    await using game = await play(project, command);
    const call = (name: string, args: object) => game.peer.call(`screen/${name}`, { ...args, look: false });
    await call("click", { x: 50, y: 50 });
    await call("drag", { x: 220, y: 220, to: [420, 220] });
    await call("press", { keys: ["c"] });
    await call("move", { x: 900, y: 0, relative: true });
    assert.deepEqual(await game.get("Main:log"), ["entered", "touched", "picked", "exited", [200, 400], true]);
    assert.deepEqual([await game.get("Main:turned"), await game.attention()], [900, null]);
  });
}

test("each named key has Godot's code, also as the physical one", async () => {
  using project = projectOf(`var names = []
func _input(event):
	if event.is_pressed() and event.keycode == event.physical_keycode: names.append(OS.get_keycode_string(event.keycode))`);
  const keys = [...NAMED_KEYS, "/", "é"];
  await using game = await play(project, HEADLESS, {}, { keys });
  for (const key of keys) await game.step({ keys: [key] });
  const names = await game.get("Main:names");
  // To Godot, AltGraph is Alt.
  assert.equal(new Set(names.filter(Boolean)).size, NAMED_KEYS.length + 1);
  for (const [key, name] of [["F20", "F20"], ["Numpad7", "Kp 7"], ["ContextMenu", "Menu"]] as const) {
    assert.equal(names[NAMED_KEYS.indexOf(key)], name);
  }
});
