import { useState } from "preact/hooks";
import { useSearchParams } from "wouter-preact";
import { api, type Model, newId, read } from "../../shared/api";
import { t } from "../../shared/language";
import { today } from "../../shared/time";
import { Loaded } from "../../shared/ui/Loaded";
import { Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { type Order, readChoices } from "../parts";
import { QuoteForm } from "./QuoteForm";
import { RequestCard } from "./RequestCard";

export default function NewQuote() {
  const id = Number(useSearchParams()[0].get("request")) || null;
  const [key] = useState(newId);
  const asked = (price_request_id: number) =>
    read(
      api.GET("/api/v1/price-requests/{price_request_id}", {
        params: { path: { price_request_id } },
      }),
    );
  const live = useLive(() => Promise.all([readChoices(), id ? asked(id) : null]), [id], []);
  const save = (form: Model["QuoteForm"]) => {
    const [body, headers] = [{ ...form, request_id: id }, { "Idempotency-Key": key }];
    return read(api.POST("/api/v1/quotes", { body, headers }));
  };
  return (
    <div class="narrow stack">
      <Heading title={t("New quote")} />
      <Loaded live={live}>
        {([choices, request]) => (
          <>
            {request && <RequestCard request={request} />}
            <QuoteForm
              from={request ? orderOf(request) : {}}
              day={request?.day && request.day >= today() ? request.day : undefined}
              choices={choices}
              draft={`new-quote:${id}`}
              save={save}
            />
          </>
        )}
      </Loaded>
    </div>
  );
}

/** Its details stay out of the notes, which a driver would take for the office's word. */
function orderOf(request: Model["PriceRequestDetail"]): Partial<Order> {
  const address = (typed: string | null, zone: string | null) => (typed === zone ? null : typed);
  return {
    customer: request.company ?? request.name,
    nature: request.load,
    lift_t: request.lift_t,
    pickup: request.pickup_zone ?? undefined,
    pickup_address: address(request.pickup, request.pickup_zone),
    dropoff: request.dropoff_zone ?? undefined,
    dropoff_address: address(request.dropoff, request.dropoff_zone),
    site_contact: request.name,
    site_phone: request.phone,
  };
}
