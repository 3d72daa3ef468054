/** Showing a push, and opening the app when it is tapped. */

import { keepFiles } from "../driver/files/folder";
import { caller, fetchJobs } from "../driver/outbox/exchange";
import { fetchWallet, keepWallet } from "../driver/papers/wallet";

declare const self: ServiceWorkerGlobalScope;

interface Notice {
  title?: string;
  body?: string;
  tag?: string;
  lang?: string;
  navigate?: string;
  timestamp?: number;
  requireInteraction?: boolean;
  data?: { navigate?: string; queuedAt?: number };
}

const LONGEST_DELAY_MS = 4000;
let showing: Promise<unknown> = Promise.resolve();

self.addEventListener("push", (event) => event.waitUntil(receive(event)));

function receive(event: PushEvent): Promise<unknown> {
  // Safari has read the push already, and shows it by itself once this ends. So a poor signal must
  // not hold that up. Showing it here would fail, or never settle.
  const read: Notice | undefined = Reflect.get(event, "notification");
  if (read) {
    return Promise.race([store(read), new Promise((end) => setTimeout(end, LONGEST_DELAY_MS))]);
  }
  const notice = noticeOf(event);
  // In turn, so that each sees what the last has shown.
  showing = showing.then(() => announce(notice)).catch(console.error);
  return Promise.all([showing, store(notice)]);
}

function noticeOf(event: PushEvent): Notice {
  try {
    return event.data?.json().notification ?? {};
  } catch {
    return {};
  }
}

/** Always shows something: a phone ends a subscription whose pushes show nothing. */
async function announce(notice: Notice): Promise<void> {
  const shown = await self.registration.getNotifications().catch(() => []);
  // Pushes come in any order, and a late “Job changed” must not replace “Job cancelled”.
  const newer: Notice | undefined = shown.find(
    ({ tag, data }) => tag === notice.tag && data?.queuedAt > (notice.data?.queuedAt ?? 0),
  );
  const latest = newer ?? notice;
  const { title = "CLOE Dispatch", body, tag, lang, timestamp, requireInteraction } = latest;
  const data = { ...latest.data, navigate: pageOf(latest) };
  const look = { icon: "/icon-192.png", renotify: Boolean(tag) && !newer, timestamp };
  const options = { body, tag, lang, data, requireInteraction, ...look };
  await self.registration.showNotification(title, options);
}

/** Stored now, the job still opens if the notification is tapped in a basement. */
async function store(notice: Notice): Promise<void> {
  if (!pageOf(notice).startsWith("/jobs")) return;
  caller.language = notice.lang || caller.language;
  try {
    const { data: jobs, user } = await fetchJobs();
    if (jobs && user) await keepFiles(user, jobs);
    const wallet = await fetchWallet();
    if (wallet) await keepWallet(wallet);
  } catch (error) {
    console.error(error);
  }
}

function pageOf({ data, navigate }: Notice): string {
  const { pathname, search } = new URL(data?.navigate ?? (navigate || "/"), location.origin);
  return pathname + search;
}

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  event.waitUntil(show(pageOf(event.notification)));
});

async function show(path: string): Promise<unknown> {
  const [app] = await self.clients.matchAll({ type: "window" });
  if (!app) return self.clients.openWindow(path);
  app.postMessage({ open: path });
  return app.focus().catch(() => self.clients.openWindow(path));
}
