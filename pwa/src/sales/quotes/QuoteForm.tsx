import { useLocation } from "wouter-preact";
import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { addDays, today } from "../../shared/time";
import { Field } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { OrderForm } from "../OrderForm";
import type { Body, HireTerms } from "../orderBody";
import type { Choices, Order } from "../parts";

const DAYS_OPEN = 7;

interface Props {
  from: Partial<Order>;
  day?: string;
  hire?: Partial<HireTerms>;
  price?: string | number;
  validUntil?: string;
  choices: Choices;
  draft: string;
  save: (body: Model["QuoteForm"]) => Promise<{ id: number }>;
}

/** The order form, with a price and a last day. */
export function QuoteForm({ hire = {}, price, validUntil = "", save, ...form }: Props) {
  const [, navigate] = useLocation();
  const submit = async (order: Body, terms: HireTerms | undefined, values: Values) => {
    const own = { price: values.number("price"), valid_until: values.text("valid_until") };
    const quote = await save({ ...terms, ...own, order } as Model["QuoteForm"]);
    navigate(`/orders/quotes/${quote.id}`, { replace: true });
    return [];
  };
  return (
    <OrderForm {...form} hire={hire} quoting action={t("Save quote")} submit={submit}>
      <div class="columns">
        <Field
          name="price"
          label={t("Price before tax")}
          hint={t("For all of it. Blank takes the rate cards' sum.")}
          value={price}
          inputMode="decimal"
          autocomplete="off"
        />
        <Field
          name="valid_until"
          type="date"
          label={t("Accept by")}
          hint={t("Or until the job starts, if that is sooner.")}
          value={validUntil < today() ? addDays(today(), DAYS_OPEN) : validUntil}
          min={today()}
          required
        />
      </div>
    </OrderForm>
  );
}
