import { Link, useSearchParams } from "wouter-preact";
import { api, type Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty, Heading } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { usePages } from "../../shared/usePages";
import { OrderTabs } from "../parts";
import { type Request, RequestCard } from "./RequestCard";
import { daysText, QuoteBadge } from "./terms";

export default function Quotes() {
  const closed = useSearchParams()[0].has("closed");
  const query = (cursor?: string) => ({ params: { query: { closed, cursor } } });
  const requests = usePages(
    (cursor) => api.GET("/api/v1/price-requests", query(cursor)),
    [closed],
    ["customers"],
  );
  const quotes = usePages(
    (cursor) => api.GET("/api/v1/quotes", query(cursor)),
    [closed],
    ["customers"],
  );
  const asked = requests.live.data?.items ?? [];
  const askedSection = asked.length > 0 && (
    <>
      <h2>{closed ? t("Closed requests") : t("Requests for a price")}</h2>
      <div class="price-requests">
        {asked.map((request) => (
          <RequestCard key={request.id} request={request}>
            <RequestActions request={request} reload={requests.live.reload} />
          </RequestCard>
        ))}
      </div>
      {requests.more && <Action run={requests.more}>{t("Show more")}</Action>}
    </>
  );
  return (
    <div class="stack">
      <Heading title={t("Quotes")}>
        <Link href={closed ? "/orders/quotes" : "/orders/quotes?closed"} class="button">
          {closed ? t("Show open") : t("Show closed")}
        </Link>
        <Link href="/orders/quotes/new" class="button primary">
          <Icon name="plus" />
          {t("New quote")}
        </Link>
      </Heading>
      <OrderTabs />
      {!closed && askedSection}
      <h2>{closed ? t("Closed quotes") : t("Open quotes")}</h2>
      <Loaded live={quotes.live}>
        {({ items }) =>
          items.length ? (
            <QuoteTable quotes={items} />
          ) : (
            <Empty icon="bill" title={closed ? t("No closed quotes.") : t("No open quotes.")}>
              {t("A quote is a link with a price. It books nothing until it is accepted.")}
            </Empty>
          )
        }
      </Loaded>
      {quotes.more && <Action run={quotes.more}>{t("Show more")}</Action>}
      {closed && askedSection}
    </div>
  );
}

function RequestActions({ request, reload }: { request: Request; reload: () => void }) {
  const params = { path: { price_request_id: request.id } };
  const dismiss = async () => {
    await api.POST("/api/v1/price-requests/{price_request_id}/dismiss", { params });
    toast(t("Dismissed. “Show closed” can bring it back."));
    reload();
  };
  const reopen = async () => {
    await api.POST("/api/v1/price-requests/{price_request_id}/reopen", { params });
    toast(t("It is with the open requests again."));
    reload();
  };
  if (request.state !== "open") {
    return (
      <>
        <Badge tone="plain">{request.state === "answered" ? t("Quoted") : t("Dismissed")}</Badge>
        <Action look="small" run={reopen}>
          {t("Bring back")}
        </Action>
      </>
    );
  }
  return (
    <>
      <Link href={`/orders/quotes/new?request=${request.id}`} class="button primary">
        {t("Write a quote")}
      </Link>
      <Action run={dismiss}>{t("Dismiss")}</Action>
    </>
  );
}

function QuoteTable({ quotes }: { quotes: Model["QuoteView"][] }) {
  const [when, lorries, total, lastDay] = [t("When"), t("Lorries"), t("Total"), t("Accept by")];
  return (
    <div class="table-box">
      <table class="stacks quote-table">
        <thead>
          <tr>
            <th>{t("Customer")}</th>
            <th>{when}</th>
            <th class="figure">{lorries}</th>
            <th class="figure">{total}</th>
            <th>{lastDay}</th>
            <th>{t("Status")}</th>
          </tr>
        </thead>
        <tbody>
          {quotes.map((quote) => (
            <tr key={quote.id}>
              <td>
                <Link
                  href={`/orders/quotes/${quote.id}`}
                >{`${quote.ref} · ${quote.customer}`}</Link>
              </td>
              <td data-label={when}>{daysText(quote.days)}</td>
              <td data-label={lorries} class="figure">
                {quote.lorries}
              </td>
              <td data-label={total} class="figure">
                {moneyText(quote.total, quote.currency)}
              </td>
              <td data-label={lastDay}>{dayText(quote.valid_until)}</td>
              <td data-label={t("Status")}>
                <QuoteBadge quote={quote} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}
