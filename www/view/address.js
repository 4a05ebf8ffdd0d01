/** Keeps the address bar in step with the page, and takes up the links that are put into it. */

import { LACKS, fromLink, lacksOf, toLink } from "../state/link.js";
import { messageOf } from "../util/errors.js";
import { listed } from "../util/format.js";
import { confirm, notify } from "./messages.js";
import { byId } from "./widgets/dom.js";

/** @import { App } from "../app/app.js" */

/**
 * What the page keeps with an entry of the browser's history. Each link that is opened begins a
 * `visit`, whose entries differ only in their view.
 * @typedef {{ visit: number, view: App["store"]["state"]["view"], document?: string }} Entry
 */

/** Browsers refuse to rewrite the address as often as a slider moves. */
const EVERY_MS = 200;
/** Of a fault in a link, which may quote any length of text. */
const MOST_CHARACTERS = 160;

/**
 * What is wrong with a link, in a line.
 * @param {unknown} error
 */
export const faultOf = (error) =>
  // The list of all the settings would bury the cause.
  messageOf(error)
    .replace(/(?<=no setting called ".*"): choose.*/, "")
    .slice(0, MOST_CHARACTERS);

/** The link in the address, or else the defaults, with anything that the user should be told. */
function readAddress() {
  try {
    const link = fromLink(location.hash.slice(1));
    const lacks = listed(link.lacks.map((name) => LACKS[name]));
    const notice =
      lacks &&
      `This link was made with ${lacks}. A link holds no files, so load the same here to get the same result.`;
    return { link, notice };
  } catch (error) {
    const notice = `This link could not be read, so the default settings are in use: ${faultOf(error)}`;
    return { link: fromLink(""), notice };
  }
}

/** @param {App} app */
export function mountAddress(app) {
  const { store } = app;
  let visit = 0;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  let timer;

  /** @returns {Entry} */
  const entry = () => ({ visit, view: store.state.view, document: app.document?.id });
  const address = (link = toLink(app.link)) =>
    link ? `#${link}` : location.pathname + location.search;
  function write() {
    timer = undefined;
    history.replaceState(entry(), "", address());
  }

  /** Takes up the address whole. */
  function arrive() {
    const { link, notice } = readAddress();
    /** @type {Entry | null} absent unless this page wrote the address */
    const known = history.state;
    visit = known?.visit ?? Math.random();
    history.replaceState({ ...known, visit, view: link.state.view }, "");
    // The Lab may have more to say of this link.
    notify("");
    const doc = app.files.find(known?.document);
    if (doc) {
      // It has its edits still, and those that no link can hold.
      app.opener.offer = undefined;
      store.update(link.state);
      if (doc !== app.document) app.opener.openDocument(doc, link.state);
      return;
    }
    app.opener.openLink(link, known !== null);
    const facts = () => [store.state.lab.clip, lacksOf(app.link).join()].join();
    const [{ settings }, then] = [store.state, facts()];
    if (notice) notify(notice, () => store.state.settings === settings && facts() === then);
  }

  window.addEventListener("popstate", ({ state }) => {
    if (state?.visit !== visit) return arrive();
    store.update({ view: state.view });
    write();
  });
  arrive();
  store.subscribe(() => {
    // Each view is a place to go back to.
    if (history.state && history.state.view !== store.state.view) {
      history.pushState(entry(), "", address());
    }
    timer ??= setTimeout(write, EVERY_MS);
  });

  const copy = byId("button", "copy-link");
  copy.onclick = async () => {
    write();
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      const message = "The browser would not copy the link. Take it from the address bar.";
      return notify(message, app.whileUnchanged());
    }
    const isOwn = app.document && !app.document.example && store.state.view === "denoise";
    const lacks = [...(isOwn ? ["a recording"] : []), ...lacksOf(app.link).map((n) => LACKS[n])];
    if (lacks.length === 0) return confirm("Link copied.");
    const message = `Link copied. It holds the settings but no files, and you are using ${listed(lacks)} of your own. Send those files too.`;
    notify(message, app.whileUnchanged());
  };
  return () => (copy.hidden = !toLink(app.link));
}
