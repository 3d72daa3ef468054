import { createHandlerBoundToURL, precacheAndRoute } from "workbox-precaching";
import { NavigationRoute, registerRoute } from "workbox-routing";
import { CacheFirst } from "workbox-strategies";

declare const self: ServiceWorkerGlobalScope;

precacheAndRoute(self.__WB_MANIFEST);
registerRoute(
  new NavigationRoute(createHandlerBoundToURL("/index.html"), {
    denylist: [/^\/api\//, /^\/healthz/, /^\/metrics/],
  }),
);
registerRoute(({ url }) => url.pathname.startsWith("/assets/"), new CacheFirst());

self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("push", (event) => {
  const { title, body, tag, lang, navigate } = event.data?.json().notification ?? {};
  const options = { body, tag, lang, icon: "/icon-192.png", data: { navigate } };
  event.waitUntil(self.registration.showNotification(title ?? "CLOE Dispatch", options));
});

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(self.clients.openWindow(event.notification.data?.navigate ?? "/"));
});
