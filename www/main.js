/** Starts the page. */

import { readAddress, writeAddress } from "./address.js";
import { App } from "./app.js";
import { loadCore } from "./engine/core.js";
import { messageOf } from "./errors.js";
import { Store } from "./state.js";
import { mountDownload } from "./view/download.js";
import { mountExperiment } from "./view/experiment.js";
import { mountFileBar, mountIntake } from "./view/intake.js";
import * as messages from "./view/messages.js";
import { mountNoise } from "./view/noise.js";
import { mountRun } from "./view/run.js";
import { mountSettings } from "./view/settings.js";
import { mountTabs } from "./view/tabs.js";
import { mountTimeline } from "./view/timeline.js";
import { mountTransport } from "./view/transport.js";

async function start() {
  await loadCore();
  const store = new Store(readAddress());
  const app = new App(store, messages);
  writeAddress(store);

  const views = [mountFileBar, mountNoise, mountTimeline, mountTransport, mountDownload, mountRun];
  for (const mount of [...views, mountSettings, mountExperiment]) app.addView(mount(app));
  mountTabs(store, {
    currentFile: () => app.deck?.file,
    settings: () => store.state.settings,
    apply: (settings) => store.update({ settings }),
    link: { get: () => store.state.lab, set: (lab) => store.update({ lab }) },
    alert: messages.alert,
  });

  const openLinkedExample = () => {
    if (store.state.example) app.openExample(store.state.example, true).catch(app.report);
  };
  openLinkedExample();
  window.addEventListener("hashchange", () => {
    store.update(readAddress());
    openLinkedExample();
  });
  return app;
}

/** Only the built site has a release, and with it a service worker. The page works without one. */
function prepareForOffline() {
  if (!document.documentElement.dataset.release) return;
  navigator.serviceWorker?.register("./offline.worker.js").catch(console.warn);
}

const starting = start();
// This listens at once, so that a file dropped while the solver loads is not lost.
mountIntake(starting);
starting.then(prepareForOffline, (error) => messages.alert(messageOf(error)));
