/** What the form for recording a step starts with, and what it sends. */

import { ApiError, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { areSame, readWords } from "../../shared/ticketWords";
import { dayOf, instantAt, timeText } from "../../shared/time";
import type { Values } from "../../shared/ui/Form";

type Body = Model["ProgressForm"];
type Order = Pick<Model["OrderView"], "status" | "start" | "end">;
type Times = Pick<Model["ProgressView"], "on_site_at" | "done_at">;
export type Step = Body["step"];
export type Words = Pick<Model["TicketView"], "signer" | "note" | "extras">;

const NEXT: Partial<Record<Order["status"], Step>> = {
  planned: "accepted",
  dispatched: "accepted",
  declined: "accepted",
  accepted: "en_route",
  en_route: "on_site",
};

/** A job whose time is over is most likely done. */
export function likelyStep({ status, end }: Order, now: number): Step {
  return (Date.parse(end) > now && NEXT[status]) || "done";
}

/** For a `datetime-local` field, by the company's clock. */
export const wallText = (moment: string | number) => `${dayOf(moment)}T${timeText(moment)}`;

export function progressBody(id: string, values: Values, ticket: Words, tapped: Times): Body {
  const moment = (name: string) => {
    const typed = values.optional(name);
    // A time that was left alone keeps its seconds.
    const kept = name === "at" ? tapped.done_at : tapped.on_site_at;
    if (kept && typed === wallText(kept)) return kept;
    return typed && instantAt(typed.slice(0, 10), typed.slice(11, 16));
  };
  const step = values.text("step") as Step;
  const body = { id, step, at: moment("at") ?? "", reason: values.text("reason") };
  if (step !== "done") return body;
  const { words, faults } = readWords(values);
  if (Object.keys(faults).length) {
    throw new ApiError(422, "invalid", t("Check the marked fields."), faults);
  }
  return {
    ...body,
    on_site_at: moment("on_site_at"),
    ticket: areSame(words, ticket) ? null : words,
    holder: holderOf(values),
  };
}

function holderOf(values: Values): Body["holder"] {
  const [kind, id] = values.text("holder").split(":");
  if (kind === "lorry") {
    return { lorry_id: Number(id), driver_id: values.number("holder.driver_id") };
  }
  return kind ? { subcontractor_id: Number(id), price: values.number("holder.price") } : null;
}
