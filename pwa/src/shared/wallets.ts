import { me, session } from "./session";

/** Unlike taps, a driver's papers and the jobs' files leave the phone with the sign-in. */
export async function dropOthersWallets(): Promise<void> {
  for (const name of (await globalThis.caches?.keys().catch(() => [])) ?? []) {
    const user = name.match(/^(?:papers|files)-(\d+)$/)?.[1];
    if (user && Number(user) !== me()?.id) await caches.delete(name);
  }
}

session.listen(dropOthersWallets);
