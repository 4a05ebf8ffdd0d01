/** The files that the system hands to the installed app, by "Open with" or by sharing. */

import { messageOf } from "../util/errors.js";
import { alert } from "./messages.js";

/** @typedef {{ setConsumer(take: (launch: { files: FileSystemFileHandle[] }) => void): void }} LaunchQueue */

/**
 * What the service worker holds under a ticket.
 * @param {string} ticket
 * @returns {Promise<File[]>}
 */
function sharedFiles(ticket) {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = ({ data }) => resolve(data);
    const worker = navigator.serviceWorker?.controller;
    if (worker) worker.postMessage(ticket, [port2]);
    else resolve([]);
  });
}

/** @param {(files: File[]) => void} open */
export function acceptLaunches(open) {
  const { launchQueue } = /** @type {{ launchQueue?: LaunchQueue }} */ (window);
  launchQueue?.setConsumer(({ files }) => {
    if (files.length === 0) return;
    Promise.all(files.map((handle) => handle.getFile())).then(open, (error) =>
      alert(`The file could not be opened: ${messageOf(error)}`),
    );
  });

  const ticket = new URLSearchParams(location.search).get("shared");
  if (ticket === null) return;
  // A reload must not ask for the files again.
  history.replaceState(history.state, "", location.pathname + location.hash);
  sharedFiles(ticket).then((files) => {
    if (files.length > 0) open(files);
    else alert("No file came with what was shared. Share it again, or choose it here.");
  });
}
