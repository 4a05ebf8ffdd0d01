/**
 * Keeps the site for offline use. A release's files lie in a folder of their own and never change, so
 * they come from the cache. index.html, which names the folder, comes from the network when there is
 * one, so the next visit after a release gets all of it.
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

/** @param {Request} request */
const file = async (request) =>
  (await caches.match(request, { ignoreVary: true })) ?? fetch(request);

worker.addEventListener("install", (event) => event.waitUntil(install()));
worker.addEventListener("activate", (event) => event.waitUntil(activate()));
worker.addEventListener("fetch", (event) => {
  const { origin, pathname } = new URL(event.request.url);
  const isPage = [home, `${home}index.html`].includes(origin + pathname);
  event.respondWith(isPage ? page() : file(event.request));
});
