// The service worker, which makes the site work offline after one visit.
//
// Files in a release folder never change, so they come from the cache. The few files at the top
// name a release, so they come from the network whenever it answers. A new service worker waits
// until the old one's tabs have closed, as those still start workers from the old release.

export {};

declare const self: ServiceWorkerGlobalScope;
/** Filled in by xtask. The paths are relative to the site. */
declare const RELEASE: { folder: string; files: string[] };

/** How long a bad connection may hold up a page that we have a copy of. */
const PATIENCE_MS = 4000;

const site: string = new URL(".", self.location.href).href;
// Caches belong to the whole origin, which may hold several copies of the site.
const cachePrefix = `pslice ${site} `;
const cacheName: string = cachePrefix + RELEASE.folder;

/** The caches of this site, oldest first. */
async function siteCaches(): Promise<string[]> {
  return (await caches.keys()).filter((name) => name.startsWith(cachePrefix));
}

function isInRelease(path: string): boolean {
  return /^release-[0-9a-f]+\//.test(path);
}

async function download(path: string): Promise<Response> {
  const response = await fetch(site + path, { cache: isInRelease(path) ? "default" : "no-cache" });
  if (!response.ok) throw new Error(`The server answered ${response.status} for ${path}.`);
  const body = await response.blob();
  if (path.endsWith(".html") && !(await body.text()).includes(RELEASE.folder)) {
    throw new Error(`${path} belongs to another release.`);
  }
  // A copy forgets any redirect, which would make it unfit to answer a navigation.
  return new Response(body, { headers: response.headers });
}

async function install(): Promise<void> {
  const downloads = await Promise.all(
    RELEASE.files.map(async (path) => ({ path, response: await download(path) })),
  );
  // Pages go in last: once one is there, so is all that it needs.
  downloads.sort((a, b) => Number(isInRelease(b.path)) - Number(isInRelease(a.path)));
  const cache = await caches.open(cacheName);
  for (const { path, response } of downloads) await cache.put(site + path, response);
}

async function activate(): Promise<void> {
  for (const name of await siteCaches()) {
    // Later caches belong to a release that is being installed.
    if (name === cacheName) break;
    await caches.delete(name);
  }
  await self.clients.claim();
}

/** The newest stored copy of a file. */
async function stored(path: string): Promise<Response | undefined> {
  try {
    for (const name of (await siteCaches()).reverse()) {
      const copy = await caches.match(site + path, { cacheName: name, ignoreVary: true });
      if (copy) return copy;
    }
  } catch {
    // Storage can be withdrawn at any time, and the network may still answer.
  }
  return undefined;
}

async function cacheFirst(request: Request, path: string): Promise<Response> {
  return (await stored(path)) ?? fetch(request);
}

async function networkFirst(request: Request, path: string): Promise<Response> {
  const copy = await stored(path);
  const fresh = fetch(request, { cache: "no-cache" });
  if (!copy) return fresh;
  return Promise.race([
    fresh.then((response) => (response.status >= 500 ? copy : response)).catch(() => copy),
    new Promise<Response>((resolve) => setTimeout(resolve, PATIENCE_MS, copy)),
  ]);
}

self.addEventListener("install", (event): void => {
  event.waitUntil(install());
});

self.addEventListener("activate", (event): void => {
  event.waitUntil(activate());
});

self.addEventListener("fetch", (event): void => {
  const { origin, pathname } = new URL(event.request.url);
  const address = origin + pathname;
  if (event.request.method !== "GET" || !address.startsWith(site)) return;
  const path = address.slice(site.length) || "index.html";
  // Other pages may live under the same path, and they are none of our business.
  if (isInRelease(path)) {
    event.respondWith(cacheFirst(event.request, path));
  } else if (RELEASE.files.includes(path)) {
    event.respondWith(networkFirst(event.request, path));
  }
});
