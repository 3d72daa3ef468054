/** The socket. It only says when to fetch again; HTTP is the truth. */

import type { Socket } from "socket.io-client";
import type { Model } from "./api";
import { firstScreen } from "./serviceWorker";
import { me, refreshSession, session } from "./session";
import { Store } from "./store";

export type Topic = Model["Topic"];

export interface Hint {
  /** Null when anything may have changed. */
  topic: Topic | null;
  date: string | null;
  /** It follows this user's own change, which they are waiting to see. */
  own?: boolean;
}

export interface Step {
  order_id: number;
  status: Model["Status"];
}

const POLL_MS = 10_000;
// Even with a socket, a hint can be lost.
const POLLS_SKIPPED_WHEN_CONNECTED = 6;

export const hints = new Store<Hint>({ topic: null, date: null });
/** Each tap's new status, which the board shows without waiting for its next fetch. */
export const steps = new Store<Step | null>(null);
/** How far the server is with this user's spreadsheet. */
export const importProgress = new Store<{ stage: string; done: number; total: number } | null>(
  null,
);
const hintAll = () => hints.set({ topic: null, date: null });
let socket: Socket | undefined;
let wanted = "";
/** The server could not tell who this is. The library itself never asks again after a refusal. */
let tryAgain = false;
let trackingToken: string | undefined;

/** A tracking page listens to its order, in place of the user's own room. */
export function follow(token: string | undefined): void {
  trackingToken = token;
  void connect();
}

async function connect(): Promise<void> {
  const identity = trackingToken ?? String(me()?.id ?? "");
  if (identity === wanted) return;
  wanted = identity;
  socket?.disconnect();
  socket = undefined;
  // Its library is the largest file, and must not hold up the first screen.
  if (identity) await firstScreen();
  const library = identity && (await import("socket.io-client").catch(() => undefined));
  if (identity !== wanted || socket) return;
  if (!library) {
    wanted = "";
    return;
  }
  socket = library.io({
    // Several servers then need no sticky sessions.
    transports: ["websocket"],
    forceNew: true,
    auth: trackingToken ? { track: trackingToken } : {},
    // Each fetches its day on return, so a fleet spreads over some seconds. The office is few.
    reconnectionDelay: me()?.role === "driver" ? 4_000 : 1_000,
    randomizationFactor: 0.9,
    reconnectionDelayMax: 30_000,
  });
  socket.on("connect", () => {
    if (tryAgain) void refreshSession();
    tryAgain = false;
    hintAll();
  });
  socket.on("connect_error", ({ message }) => {
    tryAgain = message === "try-again";
  });
  socket.on("changed", (hint: Hint) => hints.set(hint));
  socket.on("step", (step) => steps.set(step));
  socket.on("import-progress", (progress) => importProgress.set(progress));
  socket.on("signed_out", refreshSession);
  // A phone that slept may have missed a change of time zone.
  socket.io.on("reconnect", refreshSession);
}

let polls = 0;
setInterval(() => {
  polls += 1;
  const due = !socket?.connected || polls % POLLS_SKIPPED_WHEN_CONNECTED === 0;
  if (due && !document.hidden) hintAll();
  if (!socket) void connect();
  else if (tryAgain && !socket.active) socket.connect();
}, POLL_MS);
addEventListener("online", hintAll);
document.addEventListener("visibilitychange", () => document.hidden || hintAll());
// The session holds the zones and the time zone.
hints.listen(({ topic }) => topic === "settings" && refreshSession());
session.listen(connect);
void connect();
