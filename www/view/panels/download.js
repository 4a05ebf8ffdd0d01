/** The buttons that save, with progress and Cancel. */

import { changeDetector } from "../../util/change-detector.js";
import { formatTime } from "../../util/format.js";
import { byId, setText } from "../widgets/dom.js";
import { mountPublish } from "./publish.js";

/** @param {import("../../app/app.js").App} app */
export function mountDownload(app) {
  const { saver } = app;
  const [download, saveAll] = [byId("button", "download"), byId("button", "save-all")];
  const cancel = byId("button", "cancel");
  download.onclick = () => saver.saveOpen();
  saveAll.onclick = () => saver.saveAll();
  cancel.onclick = () => saver.job?.stop.abort();

  window.addEventListener("beforeunload", (event) => {
    if (saver.job || app.takes.areAtRisk) event.preventDefault();
  });

  const drawPublish = mountPublish(app);
  const jobChanged = changeDetector();
  return () => {
    drawPublish();
    const { job } = saver;
    // It would save the file that is about to be replaced.
    download.disabled = app.opener.opening !== undefined;
    if (jobChanged(job)) {
      const hadFocus = document.activeElement?.closest("#save-tools, #save-progress");
      byId("div", "save-tools").hidden = saveAll.disabled = job !== undefined;
      byId("div", "save-progress").hidden = !job;
      if (hadFocus) (job ? cancel : download).focus();
    }
    if (job) {
      const { share, began } = job;
      const left = ((performance.now() - began) / 1000) * (1 / share - 1);
      byId("progress", "progress").value = share;
      setText(byId("span", "time-left"), share > 0 ? `${formatTime(Math.max(left, 0))} left` : "");
    }
  };
}
