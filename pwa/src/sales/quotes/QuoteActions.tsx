/** What the office does with a quote once it is written. */

import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { momentText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { askFirst } from "../../shared/ui/askFirst";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { LinkBox } from "./LinkBox";
import { daysText } from "./terms";

export type Quote = Model["QuoteDetail"];
type Props = { quote: Quote; reload: () => void };

const onQuote = ({ id }: Quote) => ({ path: { quote_id: id } });

export function QuoteActions({ quote, reload }: Props) {
  // As it was when the dialog opened, in case a colleague revises it meanwhile.
  const [accepting, setAccepting] = useState<Quote>();
  const withdraw = async () => {
    const title = t("Withdraw quote {ref}?", { ref: quote.ref });
    const text = t("Its link will say so, and it can no longer be accepted.");
    if (!(await askFirst({ title, text, yes: t("Withdraw the quote") }))) return;
    await api.POST("/api/v1/quotes/{quote_id}/withdraw", { params: onQuote(quote) });
    reload();
  };
  const close = () => {
    setAccepting(undefined);
    reload();
  };
  if (quote.state === "accepted") return null;
  return (
    <>
      {quote.state === "open" && (
        <Action run={() => setAccepting(quote)}>{t("Accepted by phone")}</Action>
      )}
      <Link href={`/orders/quotes/${quote.id}/revise`} class="button">
        {t("Revise")}
      </Link>
      {(quote.state === "open" || quote.fault) && (
        <Action look="danger" run={withdraw}>
          {t("Withdraw")}
        </Action>
      )}
      {accepting && <AcceptDialog quote={accepting} onClose={close} />}
    </>
  );
}

function AcceptDialog({ quote, onClose }: { quote: Quote; onClose: () => void }) {
  const accept = async (values: Values) => {
    const body = {
      revision: quote.revision,
      name: values.text("name"),
      customer_ref: values.optional("customer_ref"),
    };
    await api.POST("/api/v1/quotes/{quote_id}/accept", { params: onQuote(quote), body });
    onClose();
  };
  return (
    <Dialog title={t("Accepted by phone")} onClose={onClose}>
      <p>
        {[quote.customer, daysText(quote.days), moneyText(quote.total, quote.currency)].join(" · ")}
      </p>
      <Form submit={accept} action={t("Book it")}>
        <Field name="name" label={t("Who accepted?")} value={quote.answered_by} required />
        <Field
          name="customer_ref"
          label={t("{label} (optional)", { label: t("Customer's order number") })}
          value={quote.customer_ref}
        />
      </Form>
    </Dialog>
  );
}

export function SendQuote({ quote, reload }: Props) {
  const [mailing, setMailing] = useState(false);
  const mail = async (values: Values) => {
    const body = { to: values.text("to") };
    await api.POST("/api/v1/quotes/{quote_id}/mail", { params: onQuote(quote), body });
    setMailing(false);
    reload();
  };
  const { mailed_to: address, mailed_at } = quote;
  const typed = !address && quote.request?.email;
  return (
    <section class="card stack tight no-print">
      <h2>{t("Link to the quote")}</h2>
      <p class="muted">{t("Send it to the customer. Anyone who has it can accept.")}</p>
      <LinkBox label={t("Link to the quote")} url={quote.url}>
        <a class="button" href={quote.whatsapp_url} target="_blank" rel="noreferrer">
          WhatsApp
        </a>
        {quote.can_mail && <Action run={() => setMailing(true)}>{t("E-mail")}</Action>}
      </LinkBox>
      {address && (
        <small class="muted">
          {mailed_at
            ? t("Mailed to {address}, {time}.", { address, time: momentText(mailed_at) })
            : t("Revised since it was mailed to {address}.", { address })}
        </small>
      )}
      {mailing && (
        <Dialog title={t("Mail the quote")} onClose={() => setMailing(false)}>
          <Form submit={mail} action={t("Send")}>
            <Field
              name="to"
              type="email"
              label={t("E-mail")}
              value={quote.email}
              hint={typed ? t("The visitor typed this address. Nobody has checked it.") : undefined}
              required
            />
          </Form>
        </Dialog>
      )}
    </section>
  );
}
