import type { Model } from "../api";
import { moneyText } from "../format";
import { t } from "../language";
import { momentText } from "../time";
import { Facts } from "./Text";
import "../styles/ticket.css";

type Props = { ticket: Model["TicketView"] };

export function extraName(kind: Model["ExtraView"]["kind"]): string {
  return { toll: t("Tolls"), parking: t("Parking"), other: t("Other extra") }[kind];
}

export function hasProof({ signer, note, extras, signature, photos }: Props["ticket"]): boolean {
  return Boolean(signer || note || signature || extras.length || photos.length);
}

/** A job ticket, to read. Its photos' addresses come with it. */
export function Ticket({ ticket }: Props) {
  const { on_site_at, done_at, signature, photos } = ticket;
  const extras = ticket.extras.map(({ kind, amount, note }, place) => (
    <div key={place}>{`${note ?? extraName(kind)} · ${moneyText(amount)}`}</div>
  ));
  return (
    <div class="stack ticket">
      <Facts
        items={[
          [t("Arrived"), on_site_at && momentText(on_site_at)],
          [t("Finished"), done_at && momentText(done_at)],
          [t("Signed by"), ticket.signer],
          [t("Note"), ticket.note && <span class="lines">{ticket.note}</span>],
          [t("Extras"), extras.length ? extras : null],
        ]}
      />
      {ticket.times_estimated && (
        <small class="muted">
          {t("The phone's clock was wrong, so these times are estimates.")}
        </small>
      )}
      {signature && <img class="signature" src={signature.url} alt={t("Signature")} />}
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
