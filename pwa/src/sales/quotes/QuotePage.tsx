import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { momentText } from "../../shared/time";
import { Loaded } from "../../shared/ui/Loaded";
import { Heading, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import "../sales.css";
import { type Quote, QuoteActions, SendQuote } from "./QuoteActions";
import { RequestCard } from "./RequestCard";
import { QuoteBadge, QuotedJob, QuotedPrice } from "./terms";

export default function QuotePage({ id }: { id: string }) {
  const params = { path: { quote_id: Number(id) } };
  const load = () => read(api.GET("/api/v1/quotes/{quote_id}", { params }));
  const live = useLive(load, [id], ["customers"]);
  return (
    <Loaded live={live}>
      {(quote) => (
        <div class="narrow stack one-order">
          <Heading title={t("Quote {ref}", { ref: quote.ref })}>
            <QuoteActions quote={quote} reload={live.reload} />
          </Heading>
          <div class="row">
            <QuoteBadge quote={quote} />
            <small class="muted">
              {[quote.written_by, momentText(quote.written_at)].filter(Boolean).join(" · ")}
            </small>
          </div>
          <Outcome quote={quote} />
          {quote.state === "open" && <SendQuote quote={quote} reload={live.reload} />}
          <section class="card stack">
            <QuotedJob terms={quote} />
            <QuotedPrice terms={quote} />
          </section>
          {quote.request && <RequestCard request={quote.request} />}
        </div>
      )}
    </Loaded>
  );
}

function Outcome({ quote }: { quote: Quote }) {
  const { fault, hire_id, order_id, recorded_by, reason, why_closed } = quote;
  const time = quote.answered_at ? momentText(quote.answered_at) : "";
  const accepted = t("Accepted by {name}, {time}.", { name: quote.answered_by ?? "", time });
  if (fault) {
    return (
      <Notice tone="bad">
        <p>{`${accepted} ${t("It could not be booked: {why}", { why: fault })}`}</p>
        <p>{t("Ring the customer. Then revise the quote, or put that right and book it here.")}</p>
      </Notice>
    );
  }
  if (quote.state === "accepted") {
    return (
      <Notice tone="good">
        <div class="row apart">
          <p>
            {accepted} {recorded_by && t("Taken by phone by {user}.", { user: recorded_by })}
          </p>
          <Link href={hire_id ? `/hires/${hire_id}` : `/orders/${order_id}`} class="button small">
            {hire_id ? t("Open the hire") : t("Open the order")}
          </Link>
        </div>
      </Notice>
    );
  }
  if (!why_closed) return null;
  return (
    <Notice tone="warn">
      <p>{`${why_closed} ${t("Revise it to open it again.")}`}</p>
      {reason && <p>{t("The customer says: {words}", { words: reason })}</p>}
      {time && <small>{[recorded_by, time].filter(Boolean).join(" · ")}</small>}
    </Notice>
  );
}
