import { useState } from "preact/hooks";
import { RingUs } from "../../customer/RingUs";
import { ApiError, api, asApiError, type Model, read, WENT_BACK } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { dayText, momentText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { PublicShell } from "../../shared/ui/Shell";
import { Badge, Empty, Heading, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { QuotedJob, QuotedPrice } from "./terms";

type Quote = Model["QuoteLinkView"];

export default function QuoteLink({ token }: { token: string }) {
  // It follows no topic: terms must not change under a finger that is about to accept them.
  const load = () => read(api.GET("/api/v1/quote/{token}", { params: { path: { token } } }));
  const live = useLive(load, [token], []);
  return (
    <PublicShell>
      {live.error?.status === 404 ? (
        <Empty icon="clock" title={live.error.message} />
      ) : (
        <Loaded live={live}>
          {(quote) => <Quoted quote={quote} token={token} reload={live.reload} />}
        </Loaded>
      )}
      <RingUs />
    </PublicShell>
  );
}

interface Props {
  quote: Quote;
  token: string;
  reload: () => void;
}

function Quoted({ quote, token, reload }: Props) {
  const [firstRead] = useState(quote.revision);
  const open = quote.state === "open";
  const why = quote.not_booked ?? quote.why_closed;
  return (
    <>
      <Heading title={t("Quote {ref} from {firm}", { ref: quote.ref, firm: company().name })} />
      {open && quote.revision !== firstRead && (
        <Notice tone="warn">
          {t("We changed this quote after you opened it. Read it again.")}
        </Notice>
      )}
      {quote.state === "accepted" ? (
        <Booked quote={quote} />
      ) : (
        why && (
          <Notice tone="warn">
            {why} {!quote.not_booked && t("Ask us if you would like a new one.")}
          </Notice>
        )
      )}
      <section class="card stack">
        <QuotedJob terms={quote} />
        <QuotedPrice terms={quote} />
      </section>
      {open && <Answer quote={quote} token={token} reload={reload} />}
    </>
  );
}

function Answer({ quote, token, reload }: Props) {
  const [declining, setDeclining] = useState(false);
  const [params, revision] = [{ path: { token } }, quote.revision];
  const answer = async (sent: Promise<unknown>) => {
    // The page says what stands in the way, once it has been fetched again.
    const refused = await sent.then(
      () => false,
      (fault) => asApiError(fault).status === 409 || Promise.reject(fault),
    );
    setDeclining(false);
    reload();
    scrollTo(0, 0);
    if (refused) throw new ApiError(409, WENT_BACK, "");
  };
  const accept = (values: Values) => {
    const body = {
      revision,
      name: values.text("name"),
      customer_ref: values.optional("customer_ref"),
    };
    return answer(api.POST("/api/v1/quote/{token}/accept", { params, body }));
  };
  const decline = (values: Values) => {
    const body = { revision, reason: values.optional("reason") };
    return answer(api.POST("/api/v1/quote/{token}/decline", { params, body }));
  };
  return (
    <section class="card no-print">
      <Form
        submit={accept}
        action={t("Accept for {price}", { price: moneyText(quote.total, quote.currency) })}
        beside={<Action run={() => setDeclining(true)}>{t("Decline")}</Action>}
      >
        <Field name="name" label={t("Your name")} autocomplete="name" maxLength={120} required />
        <Field
          name="customer_ref"
          label={t("{label} (optional)", { label: t("Your order number") })}
          value={quote.customer_ref}
          autocomplete="off"
          maxLength={120}
        />
      </Form>
      {declining && (
        <Dialog title={t("Decline this quote?")} onClose={() => setDeclining(false)}>
          <Form submit={decline} action={t("Decline the quote")} look="danger">
            <Field name="reason" label={t("Reason (optional)")} maxLength={300} />
          </Form>
        </Dialog>
      )}
    </section>
  );
}

function Booked({ quote }: { quote: Quote }) {
  const { answered_by, answered_at, orders } = quote;
  const standing = orders.some(({ cancelled }) => !cancelled);
  return (
    <section class="card stack">
      <Notice tone={standing ? "good" : "plain"}>
        {standing && <strong>{t("Thank you. It is booked.")} </strong>}
        {t("Accepted by {name}, {time}.", {
          name: answered_by ?? "",
          time: momentText(answered_at ?? 0),
        })}
      </Notice>
      <ul class="booked-orders">
        {orders.map(({ ref, day, cancelled, tracking_token }) => (
          <li key={ref} class="row apart">
            {dayText(day)}
            {cancelled ? (
              <Badge tone="plain">{t("Cancelled")}</Badge>
            ) : tracking_token ? (
              <a href={`/track/${tracking_token}`}>{t("Track {ref}", { ref })}</a>
            ) : (
              <span class="muted">{ref}</span>
            )}
          </li>
        ))}
      </ul>
    </section>
  );
}
