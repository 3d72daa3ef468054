import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { dayOf } from "../../shared/time";
import { Loaded } from "../../shared/ui/Loaded";
import { Heading, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import type { HireTerms } from "../orderBody";
import { type Order, readChoices } from "../parts";
import { QuoteForm } from "./QuoteForm";

export default function ReviseQuote({ id }: { id: string }) {
  const params = { path: { quote_id: Number(id) } };
  const load = () => read(api.GET("/api/v1/quotes/{quote_id}", { params }));
  const live = useLive(() => Promise.all([readChoices(), load()]), [id], []);
  const save = (body: Model["QuoteForm"]) =>
    read(api.PUT("/api/v1/quotes/{quote_id}", { params, body }));
  return (
    <div class="narrow stack">
      <Loaded live={live}>
        {([choices, quote]) => {
          const { order, ...hire } = quote.form as HireTerms & { order: Order };
          return (
            <>
              <Heading title={t("Revise quote {ref}", { ref: quote.ref })} />
              {quote.fault && <Notice tone="warn">{quote.fault}</Notice>}
              <p class="muted">
                {quote.state === "withdrawn"
                  ? t("It will be open again, with a new link.")
                  : t("Its link will show the new terms. Tell the customer, who must accept them.")}
              </p>
              <QuoteForm
                from={order}
                day={dayOf(order.start)}
                hire={hire.lorries === 1 && !hire.last_day ? {} : hire}
                price={quote.from_rate_cards ? undefined : quote.price}
                validUntil={quote.valid_until}
                choices={choices}
                draft={`quote:${id}:${quote.revision}`}
                save={save}
              />
            </>
          );
        }}
      </Loaded>
    </div>
  );
}
