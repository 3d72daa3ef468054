import { useState } from "preact/hooks";
import type { Model } from "../shared/api";
import { moneyText, routeText } from "../shared/format";
import { t } from "../shared/language";
import { classText } from "../shared/requirements";
import { nearDayText, spanText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { askFirst } from "../shared/ui/askFirst";
import { Dialog } from "../shared/ui/Dialog";
import { Field } from "../shared/ui/Fields";
import { Form } from "../shared/ui/Form";
import { Badge } from "../shared/ui/Text";
import { Countdown } from "./Countdown";
import { Requirements } from "./Requirements";
import "./offer.css";

export type Offer = Model["OfferView"];

type Terms = Pick<
  Offer,
  | "ref"
  | "day"
  | "start"
  | "end"
  | "pickup"
  | "dropoff"
  | "lift_only"
  | "ton_metres"
  | "price"
  | "old_currency"
> & { tandem?: boolean };

export function OfferHead({ offer }: { offer: Terms }) {
  return (
    <div class="offer-head">
      <span class="muted">
        {nearDayText(offer.day)} · {offer.ref}
      </span>
      <span class="muted figure">{classText(offer.ton_metres)}</span>
      <h2>{spanText(offer.start, offer.end)}</h2>
      <strong class="figure">{moneyText(offer.price, offer.old_currency)}</strong>
      <p>
        {routeText(offer)} {offer.tandem && <Badge tone="warn">{t("Tandem lift")}</Badge>}
      </p>
    </div>
  );
}

export function OfferCard(props: {
  offer: Offer;
  answer: (body: Model["AnswerForm"]) => Promise<unknown>;
}) {
  const { offer, answer } = props;
  const [declining, setDeclining] = useState(false);
  const accept = async () => {
    const agreed = await askFirst({
      title: t("Take {ref} for {price}?", {
        ref: offer.ref,
        price: moneyText(offer.price, offer.old_currency),
      }),
      text: t("We then count on your lorry, and offer the job to nobody else."),
      yes: t("Yes, take the job"),
    });
    if (agreed) await answer({ accept: true });
  };
  return (
    <article class="card stack" aria-label={offer.ref}>
      <OfferHead offer={offer} />
      {offer.expires_at && (
        <p class="notice tone-warn">
          <Countdown until={offer.expires_at} />
        </p>
      )}
      <Requirements work={offer} />
      <small class="muted">
        {t(
          "Accepting confirms that your lorry meets all of this. You then get the addresses and the site contact.",
        )}
      </small>
      <div class="offer-answers">
        <Action run={() => setDeclining(true)}>{t("Decline")}</Action>
        <Action look="primary large" run={accept}>
          {t("Accept")}
        </Action>
      </div>
      {declining && (
        <Dialog title={t("Decline {ref}?", { ref: offer.ref })} onClose={() => setDeclining(false)}>
          <p>{t("The job goes straight to someone else. This cannot be undone.")}</p>
          <Form
            action={t("Decline the offer")}
            submit={(values) => answer({ accept: false, reason: values.optional("reason") })}
          >
            <Field name="reason" label={t("Reason (optional)")} maxLength={300} />
          </Form>
        </Dialog>
      )}
    </article>
  );
}
