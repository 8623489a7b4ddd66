/** @import { EngineView, Listing, NodeView } from "../messages.ts" */
import { element, fill, whenChanged } from "./dom.js";
import { inlineJson, namedValue } from "./values.js";

/** The host reads no more. Past it, the node that was opened first closes. */
const MOST_OPEN = 30;

/** The game's nodes or variables. Rows stay while their values change, or a click on a running game would be lost. */
export class Tree {
  /** The paths whose children are wanted. */
  open = /** @type {Set<string>} */ (new Set());
  #show;
  /** @type {Map<string, Listing>} */
  #listings = new Map();
  #onToggle;

  /**
   * @param {HTMLElement} box
   * @param {() => void} onToggle
   */
  constructor(box, onToggle) {
    this.#onToggle = onToggle;
    this.#show = this.#list(box, "");
  }

  /**
   * @param {EngineView} view
   * @param {string[]} asked The paths of its listings.
   */
  show({ top, listings }, asked) {
    this.#listings = new Map(listings.map((listing, at) => [asked[at], listing]));
    /** @type {Set<string>} */
    const shown = new Set();
    this.#show(top, shown);
    // What has left the game, or is under a node that was closed, is no longer read.
    for (const path of asked) if (!shown.has(path)) this.open.delete(path);
  }

  /**
   * @param {HTMLElement} box
   * @param {string} parent
   * @returns {(listing: Listing | undefined, shown: Set<string>) => void}
   */
  #list(box, parent) {
    const [own, items, foot] = [element("div"), element("div"), element("p", { class: "faint" })];
    fill(box, own, items, foot);
    const showValues = whenChanged((/** @type {Listing["values"]} */ all = []) => fill(own, ...all.map(namedValue)));
    /** @type {Map<string, { row: HTMLElement, show(node: NodeView, shown: Set<string>): void }>} */
    let rows = new Map();
    return (listing, shown) => {
      const nodes = listing?.nodes ?? [];
      rows = new Map(nodes.map(({ path }) => [path, rows.get(path) ?? this.#row(path, parent)]));
      for (const node of nodes) rows.get(node.path)?.show(node, shown);
      const elements = [...rows.values()].map(({ row }) => row);
      const isSame = elements.length === items.childElementCount &&
        elements.every((it, at) => it === items.children[at]);
      if (!isSame) fill(items, ...elements);
      showValues(listing?.values);
      foot.textContent = listing?.note ??
        (listing && nodes.length === 0 && !listing.values?.length ? "Nothing is here." : "");
    };
  }

  /**
   * @param {string} path
   * @param {string} parent
   */
  #row(path, parent) {
    const name = parent && path.startsWith(parent) ? path.slice(parent.length).replace(/^[./]/, "") : path;
    const [about, body] = [element("span"), element("div")];
    const summary = element(
      "summary",
      { class: "clipped", title: path },
      element("span", { class: "name" }, name),
      " ",
      about,
    );
    const row = element("details", { class: "node" }, summary, body);
    const showAbout = whenChanged((/** @type {NodeView} */ { type, json, facts }) =>
      fill(
        about,
        element("span", { class: "key" }, type),
        " ",
        ...inlineJson(json ?? ""),
        " ",
        element("span", { class: "faint" }, facts),
      )
    );
    const showBody = this.#list(body, path);
    summary.addEventListener("click", (event) => {
      if (!row.open && row.classList.contains("is-leaf")) return event.preventDefault();
      if (row.open) this.open.delete(path);
      else this.open.add(path);
      if (this.open.size > MOST_OPEN) this.open.delete([...this.open][0]);
      this.#onToggle();
    });
    return {
      row,
      /**
       * @param {NodeView} node
       * @param {Set<string>} shown
       */
      show: (node, shown) => {
        showAbout(node);
        row.classList.toggle("is-leaf", node.isLeaf);
        // A search may list a node beside its parent, and a table may hold itself.
        const isOpen = this.open.has(path) && !shown.has(path);
        if (isOpen) shown.add(path);
        row.open = isOpen;
        showBody(isOpen ? this.#listings.get(path) : undefined, shown);
      },
    };
  }
}
