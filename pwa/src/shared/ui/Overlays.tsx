import type { VNode } from "preact";
import { Store, useStore } from "../store";

const shown = new Store<VNode[]>([]);

/** Draws a keyed dialog for code that is no screen. It stays until the result is called. */
export function overlay(dialog: VNode): () => void {
  shown.set([...shown.value, dialog]);
  return () => shown.set(shown.value.filter((other) => other !== dialog));
}

export function Overlays() {
  return <>{useStore(shown)}</>;
}
