/** A driver's papers and their scans, kept on the phone. The service worker fills it too. */

import type { components } from "../../shared/openapi";
import { ask } from "../outbox/exchange";

export type Wallet = components["schemas"]["CarriedPapers"];

const LIST = "/api/v1/my/papers";
const open = (user: number) => caches.open(`papers-${user}`);
const SCAN_PATIENCE_MS = 180_000;

/** Plain HTTP and some private windows have no cache. The papers then need a signal. */
async function stored(user: number, url: string): Promise<Response | undefined> {
  return globalThis.caches?.match(url, { cacheName: `papers-${user}` }).catch(() => undefined);
}

export async function storedWallet(user: number): Promise<Wallet | undefined> {
  return (await stored(user, LIST))?.json();
}

export async function fetchWallet(user?: number): Promise<Wallet | undefined> {
  const { data } = await ask<Wallet>(LIST, user);
  return data?.items && data;
}

export async function scanAt(user: number, url: string): Promise<Blob> {
  return readScan(url, await stored(user, url));
}

/** A picture or a PDF: the phone's `copy`, or else the server's. */
export async function readScan(url: string, copy?: Response): Promise<Blob> {
  // Safari 15 has no such limit to set.
  const signal = AbortSignal.timeout?.(SCAN_PATIENCE_MS);
  const response = copy ?? (await fetch(url, { signal }));
  // A captive portal answers with a page of its own.
  if (!/^(image\/jpeg|application\/pdf)$/.test(response.headers.get("Content-Type") ?? "")) {
    throw new Error("No scan came");
  }
  return response.blob();
}

/** Drops what is no longer the driver's, and fetches each new scan. False if one is left out. */
export async function keepWallet(wallet: Wallet): Promise<boolean> {
  const cache = await open(wallet.user_id);
  const scans = wallet.items.flatMap(({ scan }) => scan?.url ?? []);
  await cache.put(LIST, new Response(JSON.stringify(wallet)));
  for (const { url } of await cache.keys()) {
    if (![LIST, ...scans].some((wanted) => url.endsWith(wanted))) await cache.delete(url);
  }
  const keep = async (url: string) =>
    (await cache.match(url)) ?? cache.put(url, new Response(await scanAt(wallet.user_id, url)));
  const kept = await Promise.allSettled(scans.map(keep));
  return kept.every(({ status }) => status === "fulfilled");
}
