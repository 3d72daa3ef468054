/** The page's side of the service worker: installing, updating and opening a notification. */

import { Store } from "./store";

type InstallOffer = Event & { prompt: () => Promise<unknown> };

const LOOK_FOR_UPDATE_MS = 60 * 60_000;
const HAND_OVER_MS = 2000;
// Plain HTTP has none.
const workers: ServiceWorkerContainer | undefined = navigator.serviceWorker;
const firstVisit = !workers?.controller;

export const installOffer = new Store<InstallOffer | null>(null);
/** A newer release, stored and waiting. */
export const update = new Store<ServiceWorker | null>(null);

export function startServiceWorker(): void {
  addEventListener("beforeinstallprompt", (event) => installOffer.set(event as InstallOffer));
  workers?.addEventListener("message", ({ data }) => {
    if (data?.open) history.pushState(null, "", data.open);
  });
  workers?.register("/sw.js").then(watch, console.error);
  // A first visit loads its files before the worker is there to keep them.
  void workers?.ready.then(({ active }) => {
    const loaded = (entries: PerformanceObserverEntryList) =>
      active?.postMessage({ keep: entries.getEntries().map(({ name }) => name) });
    if (firstVisit) new PerformanceObserver(loaded).observe({ type: "resource", buffered: true });
  });
}

function watch(registration?: ServiceWorkerRegistration): void {
  if (!registration) return;
  const look = () => update.set(registration.active && registration.waiting);
  const follow = () => registration.installing?.addEventListener("statechange", look);
  registration.addEventListener("updatefound", follow);
  follow();
  look();
  // An installed app may stay open for weeks.
  setInterval(() => registration.update().catch(() => {}), LOOK_FOR_UPDATE_MS);
}

export function applyUpdate(): void {
  // Another tab has had it take over, so no hand-over is to come.
  if (update.value === workers?.controller) location.reload();
  workers?.addEventListener("controllerchange", () => location.reload());
  update.value?.postMessage({ takeOver: true });
  setInterval(restartHandOver, HAND_OVER_MS);
}

/**
 * Chromium drops the hand-over if a request wakes the old worker, and tries again only when a page
 * is opened. A frame counts as one. A reload would too, but the old worker may answer it.
 */
function restartHandOver(): void {
  const frame = Object.assign(document.createElement("iframe"), { src: "/icon.svg", hidden: true });
  frame.onload = () => frame.remove();
  document.body.append(frame);
}

/** Where the browser can, it empties the outbox even after the app is closed. */
export async function sendInBackground(): Promise<void> {
  type Syncing = { sync?: { register: (tag: string) => Promise<void> } };
  const registration = (await workers?.ready) as Syncing | undefined;
  await registration?.sync?.register("outbox").catch(() => {});
}
