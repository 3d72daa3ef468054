/** Notifications on this device: for whoever is signed in, or for one link. */

import { api, type Model } from "./api";
import { company, me, session } from "./session";
import { Store } from "./store";

/** Gives the server this browser's address. */
export type SaveSubscription = (body: Model["SubscriptionForm"]) => Promise<unknown>;
export type PushState = "insecure" | "install" | "unsupported" | "blocked" | "off" | "on";

export const onIphone =
  /iP(hone|ad|od)/.test(navigator.userAgent) ||
  (/Macintosh/.test(navigator.userAgent) && navigator.maxTouchPoints > 1);
export const installed = matchMedia("(display-mode: standalone)").matches;

const saveMine: SaveSubscription = (body) => api.PUT("/api/v1/my/push-subscription", { body });
let subscribed = true;

function look(): PushState {
  if (!isSecureContext) return "insecure";
  if (onIphone && !installed) return "install";
  if (!("PushManager" in window && "Notification" in window)) return "unsupported";
  if (Notification.permission === "denied") return "blocked";
  return Notification.permission === "granted" && subscribed ? "on" : "off";
}

export const pushState = new Store(look());
// Permission is changed in the phone's settings, away from the app.
document.addEventListener("visibilitychange", () => pushState.set(look()));

/** Call it straight from a tap, or an iPhone will not ask. */
export async function turnOnPush(save = saveMine): Promise<void> {
  try {
    if ((await Notification.requestPermission()) === "granted") await subscribe(save);
  } finally {
    pushState.set(look());
  }
}

/** A browser may change its address and not say so, so each start sends it again. */
export async function renewPush(save = saveMine): Promise<boolean> {
  if (!["on", "off"].includes(look()) || Notification.permission !== "granted") return false;
  const saved = await subscribe(save).then(
    () => true,
    () => false,
  );
  pushState.set(look());
  return saved;
}

async function subscribe(save: SaveSubscription): Promise<void> {
  const { pushManager } = await navigator.serviceWorker.ready;
  const text = atob(company().push_key.replace(/-/g, "+").replace(/_/g, "/"));
  const key = Uint8Array.from(text, (character) => character.charCodeAt(0));
  let subscription = await pushManager.getSubscription();
  const madeFor = subscription?.options.applicationServerKey;
  if (madeFor && String(new Uint8Array(madeFor)) !== String(key)) {
    await subscription?.unsubscribe();
    subscription = null;
  }
  subscribed = false;
  subscription ??= await pushManager.subscribe({
    userVisibleOnly: true,
    applicationServerKey: key,
  });
  try {
    await save(subscription.toJSON() as Model["SubscriptionForm"]);
    subscribed = true;
  } catch (error) {
    // With no signal, the server still has the address from last time.
    subscribed = (error as { status?: number }).status === 0;
    throw error;
  }
}

export function startPush(): void {
  let renewedFor: number | undefined;
  const renew = async () => {
    const user = me()?.id;
    if (user === renewedFor) return;
    renewedFor = user;
    if (user && !(await renewPush())) renewedFor = undefined;
  };
  session.listen(renew);
  addEventListener("online", renew);
}
