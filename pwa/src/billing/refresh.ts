import { hints } from "../shared/hints";

/** Shows one's own change at once, without waiting for the server's hint. */
export function billsChanged(): void {
  hints.set({ topic: "bills", date: null, own: true });
}
