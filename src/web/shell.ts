// The page's files, as the bundle and the executable hold them. They say nothing of any game.
import banners from "./page/banners.js" with { type: "text" };
import baseStyle from "./page/base.css" with { type: "text" };
import calls from "./page/calls.js" with { type: "text" };
import canvas from "./page/canvas.js" with { type: "text" };
import channel from "./page/channel.js" with { type: "text" };
import checks from "./page/checks.js" with { type: "text" };
import dialog from "./page/dialog.js" with { type: "text" };
import dom from "./page/dom.js" with { type: "text" };
import download from "./page/download.js" with { type: "text" };
import draft from "./page/draft.js" with { type: "text" };
import engine from "./page/engine.js" with { type: "text" };
import events from "./page/events.js" with { type: "text" };
import feed from "./page/feed.js" with { type: "text" };
import fields from "./page/fields.js" with { type: "text" };
import gate from "./page/gate.js" with { type: "text" };
import header from "./page/header.js" with { type: "text" };
import host from "./page/host.js" with { type: "text" };
import icon from "./page/icon.svg" with { type: "text" };
import index from "./page/index.html" with { type: "text" };
import input from "./page/input.js" with { type: "text" };
import keyboard from "./page/keyboard.js" with { type: "text" };
import layoutStyle from "./page/layout.css" with { type: "text" };
import listsStyle from "./page/lists.css" with { type: "text" };
import log from "./page/log.js" with { type: "text" };
import main from "./page/main.js" with { type: "text" };
import marks from "./page/marks.js" with { type: "text" };
import notices from "./page/notices.js" with { type: "text" };
import pointer from "./page/pointer.js" with { type: "text" };
import questions from "./page/questions.js" with { type: "text" };
import record from "./page/record.js" with { type: "text" };
import screenStyle from "./page/screen.css" with { type: "text" };
import screen from "./page/screen.js" with { type: "text" };
import search from "./page/search.js" with { type: "text" };
import state from "./page/state.js" with { type: "text" };
import tabs from "./page/tabs.js" with { type: "text" };
import terminal from "./page/terminal.js" with { type: "text" };
import theme from "./page/theme.js" with { type: "text" };
import thumbnails from "./page/thumbnails.js" with { type: "text" };
import tools from "./page/tools.js" with { type: "text" };
import tree from "./page/tree.js" with { type: "text" };
import unpack from "./page/unpack.js" with { type: "text" };
import values from "./page/values.js" with { type: "text" };
import words from "./page/words.js" with { type: "text" };

const SCRIPTS: Record<string, string> = {
  banners,
  calls,
  canvas,
  channel,
  checks,
  dialog,
  dom,
  download,
  draft,
  engine,
  events,
  feed,
  fields,
  gate,
  header,
  host,
  input,
  keyboard,
  log,
  main,
  marks,
  notices,
  pointer,
  questions,
  record,
  screen,
  search,
  state,
  tabs,
  terminal,
  theme,
  thumbnails,
  tools,
  tree,
  unpack,
  values,
  words,
};

const FILES = new Map<string, [type: string, content: string]>([
  ["/", ["text/html", index]],
  ["/icon.svg", ["image/svg+xml", icon]],
  ["/page.css", ["text/css", [baseStyle, layoutStyle, screenStyle, listsStyle].join("\n")]],
]);
for (const [name, content] of Object.entries(SCRIPTS)) FILES.set(`/${name}.js`, ["text/javascript", content]);

export function shellFile(path: string): Response | undefined {
  const [type, content] = FILES.get(path) ?? [];
  return type === undefined
    ? undefined
    : new Response(content, { headers: { "content-type": `${type}; charset=utf-8` } });
}
