/** Switches between the Denoise view and the Lab, which loads when it is first opened. */

import { messageOf } from "../util/errors.js";
import { clear } from "./messages.js";
import { byId } from "./widgets/dom.js";

/** @import { Settings } from "../generated/dpfs.js" */

/**
 * What the Lab may ask of the rest of the page.
 * @typedef {object} LabHost
 * @property {() => File | undefined} currentFile what the Denoise view has open
 * @property {() => Settings} settings
 * @property {(settings: Settings) => void} apply replaces the solver's settings
 * @property {{ get(): Record<string, string>, set(values: Record<string, string>): void }} link its part of the address
 * @property {(listener: () => void) => void} subscribe to any change of the above
 * @property {(message: string) => void} alert
 * @property {import("../app/app.js").Messages["notify"]} notify
 */

/**
 * @param {import("../state/store.js").Store} store
 * @param {LabHost} host
 * @param {() => Promise<{ mountLab(root: HTMLElement, host: LabHost): void }>} loadLab
 */
export function mountTabs(store, host, loadLab) {
  const views = /** @type {const} */ (["denoise", "lab"]);
  let mounted = false;

  async function show() {
    for (const view of views) {
      const active = store.state.view === view;
      byId("section", view).hidden = !active;
      byId("button", `tab-${view}`).ariaCurrent = active ? "page" : null;
    }
    if (store.state.view !== "lab" || mounted) return;
    mounted = true;
    try {
      const { mountLab } = await loadLab();
      mountLab(byId("section", "lab"), host);
    } catch (error) {
      host.alert(`The Lab could not be loaded (${messageOf(error)}). Reload the page.`);
    }
  }

  for (const view of views) {
    byId("button", `tab-${view}`).onclick = () => {
      clear();
      store.update({ view });
    };
  }
  store.subscribe(show);
  show();
}
