// Has the service worker keep this page, and all that it needs to run, for use offline.

const base = `${import.meta.env.BASE_URL.replace(/\/$/, "")}/`;

/** The engine and the editor are fetched for keeping only once the reader has stayed this long, in milliseconds. */
const lingering = 4000;

/** The page, what it has loaded, its pictures, and the files that its code reads. */
function addressesOfPage(): string[] {
  const loaded = performance.getEntriesByType("resource").map(({ name }) => name);
  const pictures = [...document.querySelectorAll("image")].map(({ href }) => href.baseVal);
  const files = [...document.querySelectorAll<HTMLElement>("flux-page")].flatMap(({ dataset }) =>
    Object.values(JSON.parse(dataset.files ?? "{}") as Record<string, string>),
  );
  return [location.pathname, ...loaded, ...pictures, ...files];
}

/** Gives whether everything was kept. */
function keep(worker: ServiceWorker, addresses: string[]): Promise<boolean> {
  const { port1, port2 } = new MessageChannel();
  worker.postMessage(addresses, [port2]);
  return new Promise((resolve) => (port1.onmessage = ({ data }: MessageEvent<boolean>) => resolve(data)));
}

async function prepare(engaged: Promise<unknown>): Promise<void> {
  await navigator.serviceWorker.register(`${base}service-worker.js`, { type: "module" });
  const worker = (await navigator.serviceWorker.ready).active!;
  await keep(worker, addressesOfPage());
  await engaged;
  const runtime = (await (await fetch(`${base}offline.json`)).json()) as string[];
  document.documentElement.toggleAttribute(
    "data-works-offline",
    await keep(worker, [...runtime, ...addressesOfPage()]),
  );
}

if ("serviceWorker" in navigator) {
  const engaged = new Promise((resolve) => {
    const { connection } = navigator as { connection?: { saveData?: boolean } };
    if (!connection?.saveData) setTimeout(resolve, lingering);
    for (const type of ["pointerdown", "keydown", "scroll"]) addEventListener(type, resolve, { once: true });
  });
  // Where a browser refuses, the site still works while there is a connection.
  addEventListener("load", () => void prepare(engaged).catch(() => {}));
}
