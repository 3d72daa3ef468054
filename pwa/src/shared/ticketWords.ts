/** The typed part of a ticket: the signer, the note and the extras. */

import type { Model } from "./api";
import { decimalsOf } from "./format";
import { t } from "./language";
import { MINUTE_MS } from "./time";
import type { Values } from "./ui/Form";

export const EXTRA_KINDS = ["toll", "parking", "other"] as const;
type Sealed = Model["SignedView"];
type Words = Pick<Model["TicketView"], "signer" | "note" | "extras">;

/** Checked here, since the server may be out of reach until the signer has long gone. */
export function readWords(values: Values): { words: Words; faults: Record<string, string> } {
  const faults: Record<string, string> = {};
  const extras: Words["extras"] = [];
  for (const kind of EXTRA_KINDS) {
    const typed = values.text(kind).normalize("NFKC").trim();
    const amount = typed.replace(/^[A-Z]*[$£€¥]\s*/i, "").replace(/,(?=\d{3}\b)/g, "");
    const inDinars = /^\d{1,6}\.\d{3}$/.test(amount) && decimalsOf() === 3;
    if (typed && !inDinars && !/^\d{1,6}(\.\d{1,2})?$/.test(amount)) {
      faults[kind] = t("Type an amount, such as 45 or 45.50.");
    } else if (Number(amount)) {
      extras.push({ kind, amount, note: kind === "other" ? values.optional("other_note") : null });
    }
  }
  const words = { signer: values.optional("signer"), note: values.optional("note"), extras };
  return { words, faults };
}

export function areSame(first: Words, second: Words): boolean {
  const sameWords = first.signer === second.signer && first.note === second.note;
  return sameWords && listed(first.extras) === listed(second.extras);
}

/** Whether what was signed is what the ticket now says. The server's `Seal.covers` does the same. */
export function covers(signed: Sealed, ticket: Sealed): boolean {
  return haveSameTimes(signed, ticket) && listed(signed.extras) === listed(ticket.extras);
}

export function haveSameTimes(signed: Sealed, ticket: Sealed): boolean {
  return (["on_site_at", "done_at"] as const).every(
    (time) =>
      signed[time] === ticket[time] ||
      Math.abs(Date.parse(signed[time] ?? "") - Date.parse(ticket[time] ?? "")) < MINUTE_MS,
  );
}

function listed(extras: Words["extras"]): string {
  return JSON.stringify(extras.map((e) => [e.kind, Number(e.amount), e.note]).sort());
}
