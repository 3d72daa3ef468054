/** The files of a holder's jobs, kept on the phone. The service worker fills it too. */

import type { Job, Owner } from "../outbox/storage";
import { readScan } from "../papers/wallet";

export type JobFile = NonNullable<Job["files"]>[number];

const nameOf = (owner: Owner) => `files-${owner}`;
// By content, since each day of a hire gives the same file at an address of its own.
const keyOf = (digest: string) => `/files/${digest}`;

/** Plain HTTP and some private windows have no cache. The files then need a signal. */
export async function filesOnPhone(owner: Owner): Promise<string[]> {
  try {
    if (!(await caches.has(nameOf(owner)))) return [];
    const keys = await (await caches.open(nameOf(owner))).keys();
    return keys.map(({ url }) => url.slice(url.lastIndexOf("/") + 1));
  } catch {
    return [];
  }
}

export async function readFile(owner: Owner, { digest, url }: JobFile): Promise<Blob> {
  const copy = globalThis.caches?.match(keyOf(digest), { cacheName: nameOf(owner) });
  return readScan(url, await copy?.catch(() => undefined));
}

/** Drops those that none of these jobs has, and fetches the rest, unfinished jobs' first. */
export async function keepFiles(owner: Owner, jobs: Job[], onChange?: () => void): Promise<void> {
  const inTurn = [...jobs].sort(
    (a, b) => Number(a.status === "done") - Number(b.status === "done"),
  );
  const wanted = new Map(inTurn.flatMap(({ files }) => files ?? []).map((f) => [f.digest, f]));
  const kept = await filesOnPhone(owner);
  if (!globalThis.caches || !(wanted.size || kept.length)) return;
  const cache = await caches.open(nameOf(owner));
  for (const digest of kept) if (!wanted.has(digest)) await cache.delete(keyOf(digest));
  onChange?.();
  // One at a time, so that on a weak signal the next job's comes first, and taps still get through.
  for (const { digest, url } of wanted.values()) {
    if (kept.includes(digest)) continue;
    try {
      await cache.put(keyOf(digest), new Response(await readScan(url)));
      onChange?.();
    } catch {
      // The card says that it is not on the phone, and the next sync tries again.
    }
  }
}
