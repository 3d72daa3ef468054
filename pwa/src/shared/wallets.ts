import { me, session } from "./session";

/** Unlike taps, a driver's papers leave the phone with the sign-in. */
export async function dropOthersWallets(): Promise<void> {
  for (const name of (await globalThis.caches?.keys().catch(() => [])) ?? []) {
    if (name.startsWith("papers-") && name !== `papers-${me()?.id}`) await caches.delete(name);
  }
}

session.listen(dropOthersWallets);
