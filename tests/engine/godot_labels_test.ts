// deno-lint-ignore-file no-explicit-any
// The text of Godot's controls: each box is checked by a click on it.
import assert from "node:assert/strict";
import { GODOT_4 } from "../support/godot.ts";
import { play, projectOf, WINDOWED } from "../support/godot_game.ts";
import { program, testNeeding } from "../support/needs.ts";
import { refusal } from "../support/windowed.ts";

const GAME = `var last = ""
var dialog = ConfirmationDialog.new()
func put(node, parent, properties = {}):
	for key in properties: node.set(key, properties[key])
	if node is Button: node.pressed.connect(func(): last = node.text if node.text != "" else str(node.name))
	parent.add_child(node)
	return node
func button(text, parent, x, y, more = {}):
	return put(Button.new(), parent, more.merged({"text": text, "position": Vector2(x, y)}))
func box(x, y, width, height, more = {}): return more.merged({"position": Vector2(x, y), "size": Vector2(width, height)})
func _draw(): draw_string(ThemeDB.fallback_font, Vector2(1040, 1030), "Painted")
func _ready():
	var words = Translation.new()
	words.locale = TranslationServer.get_locale()
	words.add_message("KEY_PLAY", "Jouer")
	TranslationServer.add_translation(words)
	put(Camera2D.new(), self, {"position": Vector2(1000, 1000), "zoom": Vector2(2, 2)})
	button("World", self, 1090, 1080)
	var ui = put(CanvasLayer.new(), self, {"name": "UI", "offset": Vector2(5, 5)})
	button("KEY_PLAY", ui, 0, 0)
	button("Locked", ui, 90, 0, {"disabled": true})
	button("Ghost", ui, 160, 0, {"visible": false})
	button("Under", ui, 240, 0)
	put(ColorRect.new(), ui, box(230, 0, 90, 40, {"name": "Veil", "color": Color(0, 0, 0, 0.5)}))
	put(Label.new(), button("", ui, 330, 0, {"name": "Blank", "size": Vector2(90, 30)}), {"text": "Caption"})
	put(LineEdit.new(), ui, box(430, 0, 100, 30, {"text": "swordfish", "secret": true, "secret_character": "*"}))
	put(RichTextLabel.new(), ui, box(0, 40, 200, 60, {"bbcode_enabled": true, "text": "[b]Bold[/b] move\\nNext"}))
	var scroll = put(ScrollContainer.new(), ui, box(210, 40, 100, 60))
	var rows = put(VBoxContainer.new(), scroll)
	for row in 9: button("Row %d" % row, rows, 0, 0)
	var frame = put(SubViewportContainer.new(), ui, box(320, 40, 200, 100, {"stretch": true, "stretch_shrink": 2}))
	button("Inner", put(SubViewport.new(), frame), 40, 15)
	var options = put(OptionButton.new(), ui, box(0, 110, 100, 30))
	for fruit in ["Apple", "Pear", "", "Plum", "Fig", "Lime", "Quince"]:
		if fruit == "": options.add_separator()
		else: options.add_item(fruit)
	options.item_selected.connect(func(at): last = options.get_item_text(at))
	var tabs = put(TabBar.new(), ui, box(110, 110, 200, 30))
	for title in ["Map", "Quests"]: tabs.add_tab(title)
	tabs.tab_clicked.connect(func(at): last = tabs.get_tab_title(at))
	var list = put(ItemList.new(), ui, box(110, 150, 120, 100))
	for item in 500: list.add_item("Item %d" % item)
	list.item_selected.connect(func(at): last = list.get_item_text(at))
	var tree = put(Tree.new(), ui, box(240, 150, 150, 120, {"column_titles_visible": true}))
	tree.create_item().set_text(0, "Trunk")
	tree.create_item().set_text(0, "Twig")
	tree.item_selected.connect(func(): last = tree.get_selected().get_text(0))
	put(dialog, self, {"name": "Dialog", "dialog_text": "Really?"}).confirmed.connect(func(): last = "confirmed")
	button("Leave", ui, 0, 400).pressed.connect(dialog.popup_centered)
	put(MarginContainer.new(), ui, box(0, 0, 640, 480, {"mouse_filter": Control.MOUSE_FILTER_IGNORE}))
	await get_tree().process_frame
	await get_tree().process_frame
	scroll.scroll_vertical = 1000
	list.get_v_scroll_bar().value = 100000`;
const STRETCHED = `window/size/window_width_override=1000\nwindow/size/window_height_override=600\n` +
  `window/stretch/mode="canvas_items"\n[rendering]\nrenderer/rendering_method="gl_compatibility"`;

for (const [how, command] of [["without", GODOT_4.command], ["with", WINDOWED]] as const) {
  const lacks = [GODOT_4.lack, how === "with" ? program("Xvfb") : undefined];
  testNeeding(lacks, `${how} a window, controls are read and clicked, or refused with the reason`, async () => {
    using project = projectOf(GAME, {}, STRETCHED);
    await using game = await play(project, command);
    const { peer, click, get } = game;
    await game.step({ frames: 5 });
    const { lines } = await peer.call("screen/read");
    const texts = lines.map((it: any) => it.text);
    assert.deepEqual(
      ["Jouer", "Painted"].map((text) => lines.find((it: any) => it.text === text)?.fromPicture),
      [undefined, how === "with" || undefined],
    );
    for (const text of ["Jouer", "Bold move", "Next", "*********", "Locked"]) assert.ok(texts.includes(text), text);
    for (const text of ["KEY_PLAY", "Ghost", "swordfish", "Row 0", "Item 0"]) assert.ok(!texts.includes(text), text);

    for (const text of ["World", "Row 8", "Inner", "Quests", "Item 498", "Twig"]) {
      await click(text);
      assert.equal(await get("Main:last"), text);
    }
    await click("Caption");
    assert.equal(await get("Main:last"), "Blank");
    await click("Apple");
    await click("Lime");
    assert.equal(await get("Main:last"), "Lime");

    // A refusal comes after five seconds of frames, which take long to draw.
    if (how === "with") return;
    const why = (text: string) => refusal(peer, "screen/click", { text });
    assert.match(await why("Locked"), /is disabled/);
    assert.match(await why("Ghost"), /but hidden/);
    assert.match(await why("Row 0"), /but out of view/);
    assert.match(await why("Under"), /is covered by Main\/UI\/Veil/);
    await click("Leave");
    assert.match(await why("Jouer"), /is covered by Main\/Dialog/);
    await click("OK");
    assert.deepEqual([await get("Main:last"), await game.attention()], ["confirmed", null]);
  });
}
