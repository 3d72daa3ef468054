import { useState } from "preact/hooks";
import { read } from "./api";
import type { Topic } from "./hints";
import { useLive } from "./useLive";

type Page<T> = (cursor?: string) => Promise<{ data?: { items: T[]; next: string | null } }>;

/** A long list's first pages, kept live. `more` adds a page, and is missing at the end. */
export function usePages<T>(page: Page<T>, inputs: unknown[], topics: Topic[]) {
  const key = JSON.stringify(inputs);
  const [wanted] = useState(() => new Map<string, number>());
  const load = async () => {
    const items: T[] = [];
    let cursor: string | undefined;
    for (let left = wanted.get(key) ?? 1; left > 0; left--) {
      const found = await read(page(cursor));
      items.push(...found.items);
      cursor = found.next ?? undefined;
      if (!cursor) break;
    }
    return { items, cursor };
  };
  const live = useLive(load, inputs, topics);
  const more = () => {
    wanted.set(key, (wanted.get(key) ?? 1) + 1);
    live.reload();
  };
  return { live, more: live.data?.cursor ? more : undefined };
}
