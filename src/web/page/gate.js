// What is shown instead of the page while there is no good token.
import { byId, inputById } from "./dom.js";
import { tokenIn } from "./host.js";

const ADDRESS = /http:\/\/(?:127\.0\.0\.1|localhost):(\d+)\/#token=\S+/;

export function showGate() {
  const input = inputById("gate-token");
  byId("gate-reason").textContent = sessionStorage.getItem("refusal");
  sessionStorage.removeItem("refusal");
  byId("gate").append(byId("draft"));
  byId("gate").hidden = false;
  byId("gate").addEventListener("submit", (event) => {
    event.preventDefault();
    const given = input.value.trim();
    const [address, port] = ADDRESS.exec(given) ?? [];
    // A host that was started again may have taken another port.
    if (address && port !== location.port) return location.assign(address);
    sessionStorage.setItem("token", tokenIn(given) ?? given);
    location.reload();
  });
  input.focus();
}

/**
 * Loads the empty page again, so that nothing stays of what the token was shown.
 * @param {string} reason
 */
export function shutOut(reason) {
  sessionStorage.removeItem("token");
  sessionStorage.setItem("refusal", reason);
  // A host has answered, so the draft outlasts this reload and the browser need not ask about it.
  document.body.classList.remove("is-gone");
  location.reload();
}
