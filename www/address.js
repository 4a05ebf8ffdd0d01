/** Keeps the address bar and the state in step. */

import { messageOf } from "./errors.js";
import { fromLink, toLink } from "./link.js";
import { DEFAULTS } from "./state.js";
import { notify } from "./view/messages.js";

/** Browsers refuse to rewrite the address as often as a slider moves. */
const EVERY_MS = 200;

/** The state that the address asks for, or the defaults with a notice. */
export function readAddress() {
  try {
    return fromLink(location.hash.slice(1));
  } catch (error) {
    const fault = messageOf(error).slice(0, 120);
    notify(`This link could not be read, so the default settings are in use: ${fault}`);
    return DEFAULTS;
  }
}

/** @param {import("./state.js").Store} store */
export function writeAddress(store) {
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;
  store.subscribe(() => {
    timer ??= setTimeout(() => {
      timer = undefined;
      const link = toLink(store.state);
      history.replaceState(null, "", link ? `#${link}` : location.pathname + location.search);
    }, EVERY_MS);
  });
}
