// Serves the site from the network where it can, and from what it has kept where it cannot.

interface LastingEvent extends Event {
  waitUntil(work: Promise<unknown>): void;
}

/** The parts of a service worker's scope that are used here. TypeScript cannot load its types beside the DOM's. */
interface Scope {
  readonly registration: ServiceWorkerRegistration;
  readonly clients: { claim(): Promise<void> };
  skipWaiting(): Promise<void>;
  addEventListener(type: "install" | "activate", listener: (event: LastingEvent) => void): void;
  addEventListener(type: "message", listener: (event: LastingEvent & MessageEvent<string[]>) => void): void;
  addEventListener(
    type: "fetch",
    listener: (event: LastingEvent & { request: Request; respondWith(response: Promise<Response>): void }) => void,
  ): void;
}

const scope = self as unknown as Scope;
const site = scope.registration.scope;
const store = (): Promise<Cache> => caches.open(`fluxbook:1:${site}`);
const loosely = { ignoreSearch: true, ignoreVary: true };

/** The names in these folders hold a digest of the contents, so a kept copy is never out of date. */
const neverChanges = (address: string): boolean => /^_(astro|fluxbook)\//.test(address.slice(site.length));

async function respond(request: Request, event: LastingEvent): Promise<Response> {
  const cache = await store();
  const kept = await cache.match(request, loosely);
  if (kept && neverChanges(request.url)) return kept;
  try {
    const response = await fetch(request);
    if (response.status === 200) event.waitUntil(cache.put(request.url.split("?")[0], response.clone()));
    return response;
  } catch (error) {
    if (kept) return kept;
    if (request.mode !== "navigate") throw error;
    const apology = "There is no connection, and this page has not been visited before.";
    return new Response(apology, { status: 503, headers: { "Content-Type": "text/plain" } });
  }
}

async function keepAll(addresses: readonly string[]): Promise<boolean> {
  const cache = await store();
  const own = new Set(addresses.map((address) => new URL(address, site).href).filter((href) => href.startsWith(site)));
  const keep = async (href: string): Promise<unknown> => (await cache.match(href, loosely)) ?? cache.add(href);
  return (await Promise.allSettled([...own].map(keep))).every(({ status }) => status === "fulfilled");
}

scope.addEventListener("install", (event) => event.waitUntil(scope.skipWaiting()));
scope.addEventListener("activate", (event) => event.waitUntil(scope.clients.claim()));
scope.addEventListener("message", (event) =>
  event.waitUntil(keepAll(event.data).then((kept) => event.ports[0].postMessage(kept))),
);
scope.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.method === "GET" && request.url.startsWith(site)) event.respondWith(respond(request, event));
});

export type { Scope };
