import type { Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { classText } from "../../shared/requirements";
import { Badge, type Tone } from "../../shared/ui/Text";
import { Countdown, whenText } from "../../subcontractor/Countdown";
import { isNamed } from "../../subcontractor/Crew";
import "./subcontracting.css";

export type ExcessOrder = Model["ExcessOrder"];
export type OfferRecord = Model["OfferRecord"];

const LOOKS: Record<Model["OfferState"], [Tone, () => string]> = {
  held: ["warn", () => t("Needs approval")],
  open: ["warn", () => t("Waiting")],
  accepted: ["good", () => t("Accepted")],
  declined: ["plain", () => t("Declined")],
  timed_out: ["plain", () => t("No answer")],
  skipped: ["plain", () => t("Skipped")],
  handed_back: ["bad", () => t("Handed back")],
  withdrawn: ["plain", () => t("Withdrawn")],
  taken_back: ["plain", () => t("Taken back")],
  stopped: ["plain", () => t("Work stopped")],
};

/** The offer that is waiting for an answer, or that won the job. */
export function currentOffer({ offers }: ExcessOrder): OfferRecord | undefined {
  return offers.find(({ state }) => ["held", "open", "accepted"].includes(state));
}

function Detail({ offer }: { offer: OfferRecord }) {
  if (offer.state === "open" && offer.expires_at) {
    const unseen = offer.unreachable ? t("Cannot be reached") : t("Not opened yet");
    return (
      <small class="muted">
        <Countdown until={offer.expires_at} /> ·{" "}
        <span class={offer.unreachable && !offer.seen_at ? "fault" : undefined}>
          {offer.seen_at ? t("Opened at {time}", { time: whenText(offer.seen_at) }) : unseen}
        </span>
      </small>
    );
  }
  const parts = [
    offer.closed_at && whenText(offer.closed_at),
    offer.by_phone && t("By phone"),
    offer.reason,
    offer.plate,
    offer.driver,
  ];
  return (
    <>
      <small class="muted">{parts.filter(Boolean).join(" · ")}</small>
      {offer.state === "accepted" && !isNamed(offer) && (
        <small class="fault">{t("Lorry and driver not named yet")}</small>
      )}
    </>
  );
}

export function History({ order }: { order: ExcessOrder }) {
  const next = order.still_to_ask.map((c) => `${c.subcontractor} ${moneyText(c.price)}`);
  return (
    <>
      {order.offers.length > 0 && (
        <ol class="offer-history">
          {order.offers.map((offer) => (
            <li key={offer.id} class={`tone-${LOOKS[offer.state][0]}`}>
              <div>
                <strong>{offer.subcontractor}</strong>{" "}
                <span class="figure">
                  {moneyText(offer.price, offer.old_currency)} · {classText(offer.ton_metres)}
                </span>
              </div>
              <Badge tone={LOOKS[offer.state][0]}>{LOOKS[offer.state][1]()}</Badge>
              <Detail offer={offer} />
            </li>
          ))}
        </ol>
      )}
      {next.length > 0 && order.status === "offered" && (
        <small class="muted">{t("Next: {names}", { names: next.join(" → ") })}</small>
      )}
    </>
  );
}
