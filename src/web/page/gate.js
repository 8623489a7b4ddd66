// What is shown instead of the page while there is no good token.
import { byId, inputById } from "./dom.js";

export function showGate() {
  const input = inputById("gate-token");
  byId("gate-reason").textContent = sessionStorage.getItem("refusal");
  sessionStorage.removeItem("refusal");
  byId("gate").hidden = false;
  byId("gate").addEventListener("submit", (event) => {
    event.preventDefault();
    sessionStorage.setItem("token", input.value.trim());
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
  location.reload();
}
