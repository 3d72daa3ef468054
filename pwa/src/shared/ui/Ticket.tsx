import type { ComponentChildren } from "preact";
import type { Model } from "../api";
import { moneyText } from "../format";
import { t } from "../language";
import { haveSameTimes } from "../ticketWords";
import { momentText } from "../time";
import { Facts, Notice } from "./Text";
import "../styles/ticket.css";

type Props = { ticket: Model["TicketView"] };
type Fact = [string, ComponentChildren];

export function extraName(kind: Model["ExtraView"]["kind"]): string {
  return { toll: t("Tolls"), parking: t("Parking"), other: t("Other extra") }[kind];
}

export function hasProof(ticket: Props["ticket"]): boolean {
  const { signer, note, extras, signature, photos, signature_removed, photos_removed } = ticket;
  const removed = signature_removed || photos_removed;
  return Boolean(signer || note || signature || extras.length || photos.length || removed);
}

export function extraLines(extras: Model["ExtraView"][]): ComponentChildren {
  const lines = extras.map(({ kind, amount, note }, place) => (
    <div key={place}>{`${note ?? extraName(kind)} · ${moneyText(amount)}`}</div>
  ));
  return lines.length ? lines : t("None");
}

/** The facts that a signature seals. */
export function sealedFacts(facts: Model["SignedView"], sayNone = false): Fact[] {
  const { on_site_at, done_at, extras } = facts;
  return [
    [t("Arrived"), on_site_at && momentText(on_site_at)],
    [t("Finished"), done_at && momentText(done_at)],
    [t("Extras"), (sayNone || extras.length > 0) && extraLines(extras)],
  ];
}

/** A job ticket, to read. Its photos' addresses come with it. */
export function Ticket({ ticket }: Props) {
  const { signature, signed, photos } = ticket;
  const ink = signature ? (
    <img class="signature" src={signature.url} alt={t("Signature")} />
  ) : (
    ticket.signature_removed && (
      <small class="muted">{t("It was signed, but the signature is no longer kept.")}</small>
    )
  );
  return (
    <div class="stack ticket">
      <Facts
        items={[
          [t("Customer's order number"), ticket.customer_ref],
          ...sealedFacts(ticket),
          [t("Signed by"), ticket.signer],
          [t("Driver's note"), ticket.note && <span class="lines">{ticket.note}</span>],
        ]}
      />
      {ticket.times_estimated && (
        <small class="muted">
          {t("The phone's clock was wrong, so these times are estimates.")}
        </small>
      )}
      {signed && ticket.changed_after_signing ? (
        <Notice tone="warn">
          <div class="stack tight">
            <b>{t("Changed after signing")}</b>
            {haveSameTimes(signed, ticket) && `${t("The extras have changed.")} `}
            {t("The signature is for this:")}
            {/* A link is given no extras, so there it cannot say that there were none. */}
            <Facts items={sealedFacts(signed, ticket.extras.length > 0)} />
            {ink}
          </div>
        </Notice>
      ) : (
        ink
      )}
      {Boolean(ticket.photos_removed) && (
        <small class="muted">
          {t("Photos that are no longer kept: {n}", { n: ticket.photos_removed ?? 0 })}
        </small>
      )}
      {photos.length > 0 && (
        <div class="photos">
          {photos.map(({ id, url }, place) => (
            <a key={id} href={url} target="_blank" rel="noreferrer">
              <img src={url} alt={t("Photo {number}", { number: place + 1 })} loading="lazy" />
            </a>
          ))}
        </div>
      )}
    </div>
  );
}
