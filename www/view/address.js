/** Keeps the address bar and the state in step. */

import { fromLink, toLink } from "../state/link.js";
import { DEFAULTS } from "../state/store.js";
import { messageOf } from "../util/errors.js";
import { confirm, notify } from "./messages.js";
import { byId } from "./widgets/dom.js";

/** Browsers refuse to rewrite the address as often as a slider moves. */
const EVERY_MS = 200;

/** @param {unknown} error */
export function reportBadLink(error) {
  // The list of all the settings would bury the cause.
  const fault = messageOf(error).replace(/(?<=no setting called ".*"): choose.*/, "");
  notify(`This link could not be read, so the default settings are in use: ${fault.slice(0, 160)}`);
}

/** The state that the address asks for, or the defaults with a notice. */
export function readAddress() {
  try {
    return fromLink(location.hash.slice(1));
  } catch (error) {
    reportBadLink(error);
    return DEFAULTS;
  }
}

/** @param {import("../state/store.js").State} state */
function addressOf(state) {
  const link = toLink(state);
  return link ? `#${link}` : location.pathname + location.search;
}

/**
 * Takes up a link that is typed in. Going back to the other view changes the view alone.
 * @param {import("../state/store.js").Store} store
 * @param {() => void} onLink
 */
export function followAddress(store, onLink) {
  window.addEventListener("popstate", ({ state }) => {
    if (state && state.view !== store.state.view) {
      store.update({ view: state.view });
      history.replaceState(state, "", addressOf(store.state));
    } else {
      store.update(readAddress());
      onLink();
    }
  });
}

/** @param {import("../state/store.js").Store} store */
export function writeAddress(store) {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  const copy = byId("button", "copy-link");
  function write() {
    timer = undefined;
    history.replaceState({ view: store.state.view }, "", addressOf(store.state));
  }
  const offer = () => (copy.hidden = !toLink(store.state));
  offer();
  history.replaceState({ view: store.state.view }, "");
  store.subscribe(() => {
    offer();
    // Each view is a place to go back to.
    const { view } = store.state;
    if (history.state && history.state.view !== view) {
      history.pushState({ view }, "", addressOf(store.state));
    }
    timer ??= setTimeout(write, EVERY_MS);
  });
  copy.onclick = async () => {
    write();
    try {
      await navigator.clipboard.writeText(location.href);
      confirm("Link copied. It holds the settings, and never a file of yours.");
    } catch {
      notify("The browser would not copy the link. Take it from the address bar.");
    }
  };
}
