/** @import { ClientView, GameView, Update } from "../messages.ts" */
import { byId, element, enable, fill, whenChanged } from "./dom.js";
import { act } from "./host.js";
import { notifyOf, warnOf } from "./notices.js";
import { clientName, protocolOf } from "./words.js";

/** @type {Record<string, { label: string, tone?: string, actions: string[] }>} */
const STATES = {
  idle: { label: "Not started", actions: ["start"] },
  starting: { label: "Starting", tone: "warn", actions: ["restart", "stop"] },
  ready: { label: "Running", tone: "good", actions: ["restart", "stop"] },
  paused: { label: "Paused", tone: "warn", actions: ["restart", "stop"] },
  stopping: { label: "Stopping", tone: "warn", actions: [] },
  stopped: { label: "Stopped", actions: ["start"] },
  exited: { label: "Exited", tone: "bad", actions: ["start"] },
  unknown: { label: "Unknown", actions: [] },
};
const ACTIONS = ["start", "restart", "stop"];

/** The game's name and state, the buttons that change that, and who is connected. */
export class Header {
  constructor() {
    for (const action of ACTIONS) {
      byId(action).addEventListener("click", () => {
        if (byId(action).ariaDisabled === "true") return;
        act("run", { tool: "host/game", fields: { action } }).then((it) => warnOf(it.warning), notifyOf);
      });
    }
  }

  /** @param {Update} update */
  show({ app, game, attention, tools, clients, role }) {
    const title = `${attention ? "(!) " : ""}${app.name} · gabp-host`;
    if (document.title !== title) [document.title, byId("game-name").textContent] = [title, app.name];
    if (tools) byId("game-controls").hidden = !tools.some(({ name }) => name === "host/game");
    showGame(game);
    showClients({ clients, role });
  }

  showGone() {
    showGame({ state: "unknown", adapters: [] });
    showClients(undefined);
  }
}

const showGame = whenChanged((/** @type {GameView | undefined} */ game) => {
  const state = game && STATES[game.state === "ready" && game.paused ? "paused" : game.state];
  const pill = byId("game-state");
  pill.hidden = state === undefined;
  pill.textContent = state?.label ?? "";
  pill.dataset.tone = game?.killed ? "warn" : game?.exitCode === 0 ? "" : state?.tone ?? "";
  for (const action of ACTIONS) enable(byId(action), state?.actions.includes(action) ?? true);
  const { pid, exitCode, signal, killed, adapters = [] } = game ?? {};
  const exit = signal ? `ended by ${signal}` : exitCode !== undefined && `exit code ${exitCode}`;
  const ending = killed ? "it had to be killed, and may not have saved" : exit;
  const facts = [ending || (pid && `process ${pid}`), adapters.length > 0 && `adapter ${adapters.join(", ")}`];
  byId("game-facts").textContent = facts.filter(Boolean).join(" · ");
});

const showClients = whenChanged((/** @type {{ clients?: ClientView[], role?: string } | undefined} */ known) => {
  byId("clients-button").hidden = known === undefined;
  const { clients, role } = known ?? {};
  byId("clients-button").textContent = clients ? `${clients.length} connected` : `Role: ${role}`;
  const rows = clients?.map((client) =>
    element(
      "div",
      {},
      element("strong", {}, clientName(client)),
      element("p", { class: "faint" }, `${protocolOf(client)} · ${client.peer}`),
    )
  );
  fill(byId("clients"), ...rows ?? [element("div", {}, "A role sees only its own calls, and not who else is here.")]);
});
