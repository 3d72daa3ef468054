import { createHandlerBoundToURL, getCacheKeyForURL, precacheAndRoute } from "workbox-precaching";
import { NavigationRoute, registerRoute } from "workbox-routing";
import { CacheFirst } from "workbox-strategies";
import { caller, deliver, fetchJobs, inSendingOrder } from "../driver/outbox/exchange";
import { storedEntries } from "../driver/outbox/storage";
import { fetchWallet, keepWallet } from "../driver/papers/wallet";

declare const self: ServiceWorkerGlobalScope;

const ON_DEMAND = "on-demand";
const ASSETS = `${location.origin}/assets/`;

precacheAndRoute(self.__WB_MANIFEST);
registerRoute(
  new NavigationRoute(createHandlerBoundToURL("/index.html"), {
    denylist: [/^\/api\//, /^\/healthz/, /^\/metrics/],
  }),
);
registerRoute(
  ({ url }) => url.href.startsWith(ASSETS),
  new CacheFirst({ cacheName: ON_DEMAND, matchOptions: { ignoreVary: true } }),
);

self.addEventListener("activate", (event) => {
  event.waitUntil(caches.delete(ON_DEMAND).then(() => self.clients.claim()));
});

self.addEventListener("message", (event) => {
  if (event.data?.takeOver) void self.skipWaiting();
  if (event.data?.keep) event.waitUntil(keep(event.data.keep));
});

async function keep(urls: string[]): Promise<void> {
  const wanted = urls.filter((url) => url.startsWith(ASSETS) && !getCacheKeyForURL(url));
  await (await caches.open(ON_DEMAND)).addAll([...new Set(wanted)]);
}

self.addEventListener("push", (event) => event.waitUntil(receive(event)));

/** Always shows something: a phone ends a subscription whose pushes show nothing. */
async function receive(event: PushEvent): Promise<void> {
  const { title = "CLOE Dispatch", body, tag, lang, navigate = "/" } = noticeOf(event);
  const requireInteraction = Boolean(tag?.startsWith("hold-"));
  const look = { icon: "/icon-192.png", renotify: Boolean(tag), requireInteraction };
  await self.registration.showNotification(title, { body, tag, lang, data: { navigate }, ...look });
  if (pathOf(navigate).startsWith("/jobs")) {
    // Stored now, the job still opens if the notification is tapped in a basement.
    caller.language = lang ?? caller.language;
    await fetchJobs();
    const wallet = await fetchWallet();
    if (wallet) await keepWallet(wallet);
  }
}

function noticeOf(event: PushEvent): Record<string, string | undefined> {
  try {
    // A browser that knows the declarative form has read it already.
    return Reflect.get(event, "notification") ?? event.data?.json().notification ?? {};
  } catch {
    return {};
  }
}

function pathOf(address: string): string {
  const { pathname, search } = new URL(address, location.origin);
  return pathname + search;
}

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(show(pathOf(event.notification.data?.navigate ?? "/")));
});

async function show(path: string): Promise<unknown> {
  const [app] = await self.clients.matchAll({ type: "window" });
  if (!app) return self.clients.openWindow(path);
  app.postMessage({ open: path });
  return app.focus().catch(() => self.clients.openWindow(path));
}

self.addEventListener("sync", (event) => (event as ExtendableEvent).waitUntil(emptyOutbox()));

async function emptyOutbox(): Promise<void> {
  let failed = false;
  for (const entry of inSendingOrder(await storedEntries())) {
    const { status } = await deliver(entry);
    failed ||= status === 0 || status >= 500;
  }
  // The browser then tries again later.
  if (failed) throw new Error("The outbox is not empty yet");
}
