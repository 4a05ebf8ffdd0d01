/** Starts the page. */

import { App } from "./app/app.js";
import { loadCore } from "./engine/core.js";
import { DEFAULTS, Store } from "./state/store.js";
import { messageOf } from "./util/errors.js";
import { mountAddress } from "./view/address.js";
import * as messages from "./view/messages.js";
import { mountAdjust } from "./view/panels/adjust.js";
import { mountBatch } from "./view/panels/batch.js";
import { mountDownload } from "./view/panels/download.js";
import { mountEcho } from "./view/panels/echo.js";
import { mountExperiment } from "./view/panels/experiment.js";
import { mountFileBar } from "./view/panels/file-bar.js";
import { mountFill } from "./view/panels/fill.js";
import { mountFindings } from "./view/panels/findings.js";
import { mountFormatMenu } from "./view/panels/format-menu.js";
import { mountIntake } from "./view/panels/intake.js";
import { mountLinkOffer } from "./view/panels/link-offer.js";
import { mountNoiseSource } from "./view/panels/noise-source.js";
import { mountNoise } from "./view/panels/noise.js";
import { mountPicture } from "./view/panels/picture.js";
import { mountPlaces } from "./view/panels/places.js";
import { mountRecord } from "./view/panels/record.js";
import { mountRun } from "./view/panels/run.js";
import { mountSettings } from "./view/panels/settings.js";
import { mountSoundTracks } from "./view/panels/sound-tracks.js";
import { mountSpectrum } from "./view/panels/spectrum.js";
import { mountVoiceModel } from "./view/panels/voice-model.js";
import { mountTabs } from "./view/tabs.js";
import { mountTimeline } from "./view/timeline/timeline.js";
import { mountTransport } from "./view/timeline/transport.js";
import { mountUndo } from "./view/undo.js";

async function start() {
  await loadCore();
  const store = new Store(DEFAULTS);
  const app = new App(store, messages);

  const centre = [
    mountAddress,
    messages.mountMessages,
    mountFileBar,
    mountSoundTracks,
    mountPicture,
    mountUndo,
    mountRecord,
    mountTimeline,
    mountTransport,
    mountDownload,
    mountFormatMenu,
    mountRun,
    mountSpectrum,
  ];
  const side = [
    mountBatch,
    mountLinkOffer,
    mountFindings,
    mountVoiceModel,
    mountEcho,
    mountNoiseSource,
    mountFill,
    mountPlaces,
    mountAdjust,
    mountSettings,
    mountNoise,
    mountExperiment,
  ];
  for (const mount of [...centre, ...side]) app.redrawLoop.add(mount(app));
  /** @type {import("./view/tabs.js").LabHost} */
  const host = {
    currentFile: () => app.document?.file,
    settings: () => store.state.settings,
    apply: (settings) => store.update({ settings }),
    link: { get: () => store.state.lab, set: (lab) => store.update({ lab }) },
    subscribe: (listener) => store.subscribe(listener),
    alert: (message) => messages.alert(message, app.whileUnchanged()),
    notify: messages.notify,
  };
  mountTabs(store, host, () => import("./lab/lab.js"));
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
