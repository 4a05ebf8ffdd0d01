/**
 * Keeps the site for offline use. A release's files lie in a folder of their own and never change, so
 * they come from the cache. index.html, which names the folder, comes from the network when there is
 * one, so the next visit after a release gets all of it. It also takes the files that another app shares.
 */

// The build defines `SITE` above this line.
/* global SITE */
// @ts-expect-error: see above
const { release, files } = /** @type {{ release: string, files: string[] }} */ (SITE);

const worker = /** @type {ServiceWorkerGlobalScope} */ (/** @type {unknown} */ (self));
const home = worker.registration.scope;
const cacheName = `${home} ${release}`;
/** A network that is slower than this counts as none. */
const PATIENCE_MS = 4000;
/** Shared files wait this long for the page to ask for them. */
const HANDOVER_MS = 60_000;

/** @type {Map<string, (page: MessagePort) => void>} by the ticket in the page's address */
const handovers = new Map();

async function install() {
  const page = await fetch(home, { cache: "reload" });
  if (!(await page.clone().text()).includes(release)) throw new Error("The site is being updated.");
  const cache = await caches.open(cacheName);
  await cache.addAll(files.map((name) => `${release}/${name}`));
  await cache.put(home, page);
  await worker.skipWaiting();
}

/** The release before this one stays, for a tab that is still running it. */
async function activate() {
  const others = (await caches.keys()).filter((n) => n.startsWith(`${home} `) && n !== cacheName);
  await Promise.all(others.slice(0, -1).map((name) => caches.delete(name)));
  await worker.clients.claim();
}

async function page() {
  const fresh = await fetch(home, { cache: "no-cache", signal: AbortSignal.timeout(PATIENCE_MS) })
    .then((response) => (response.ok ? response : undefined))
    .catch(() => undefined);
  return fresh ?? (await caches.match(home, { cacheName })) ?? Response.error();
}

/**
 * A file of this release that was not installed with the rest is kept once it has been asked for.
 * @param {Request} request
 */
async function file(request) {
  const kept = await caches.match(request, { ignoreVary: true });
  if (kept) return kept;
  const response = await fetch(request);
  if (response.ok && request.url.startsWith(`${home}${release}/`)) {
    const copy = response.clone();
    caches
      .open(cacheName)
      .then((cache) => cache.put(request, copy))
      .catch(() => {});
  }
  return response;
}

/**
 * The system posts shared files as a form. They stop here, in memory, until view/launch.js fetches them.
 * @param {FetchEvent} event
 */
async function receive(event) {
  const form = await event.request.formData().catch(() => new FormData());
  const shared = form.getAll("files").filter((entry) => entry instanceof File);
  const ticket = crypto.randomUUID();
  const handed = new Promise((resolve) => {
    handovers.set(ticket, (page) => resolve(page.postMessage(shared)));
    setTimeout(resolve, HANDOVER_MS);
  });
  event.waitUntil(handed.then(() => handovers.delete(ticket)));
  return Response.redirect(`${home}?shared=${ticket}`, 303);
}

worker.addEventListener("message", ({ data: ticket, ports: [page] }) => {
  const handOver = handovers.get(ticket);
  if (handOver) handOver(page);
  else page?.postMessage([]);
});
worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (event.request.method === "POST") return event.respondWith(receive(event));
  const isPage = [home, `${home}index.html`].includes(origin + pathname);
  event.respondWith(isPage ? page() : file(event.request));
});
