import { api, type Model } from "../shared/api";
import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { Field, SelectField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loading } from "../shared/ui/Loaded";
import { useCustomers } from "./customers";
import { billsChanged } from "./refresh";

type Card = Model["RateCardView"];
type Figure = Exclude<keyof Card, "id" | "customer" | "customer_id">;

interface Props {
  /** With no id, it is a new card's first values. */
  card: Partial<Card>;
  onCopy: () => void;
  onClose: () => void;
}

const CARD = "/api/v1/rate-cards/{card_id}";
const USUAL: Partial<Card> = { minimum_hours: 4, overtime_after_hours: 8, cancellation_hours: 24 };

export function RateCardDialog({ card, onCopy, onClose }: Props) {
  const customers = useCustomers();
  const labels: Record<Figure, string> = {
    ton_metres: t("Class (t·m)"),
    tax_percent: t("Tax (%)"),
    hourly_rate: t("Hourly rate"),
    minimum_hours: t("Minimum hours"),
    overtime_rate: t("Overtime rate"),
    overtime_after_hours: t("Overtime after (hours)"),
    night_percent: t("Night surcharge (%)"),
    holiday_percent: t("Holiday surcharge (%)"),
    cancellation_fee: t("Late cancellation fee"),
    cancellation_hours: t("Notice needed (hours)"),
  };
  const figures = Object.keys(labels) as Figure[];
  const params = { path: { card_id: card.id ?? 0 } };
  const finish = () => {
    billsChanged();
    onClose();
  };
  const submit = async (values: Values) => {
    const typed = ["customer_id", ...figures].map((name) => [name, values.number(name)]);
    const body = Object.fromEntries(typed) as Model["RateCardForm"];
    await (card.id ? api.PUT(CARD, { params, body }) : api.POST("/api/v1/rate-cards", { body }));
    finish();
  };
  const beside = card.id && (
    <>
      <Action run={onCopy}>{t("Copy")}</Action>
      <Action look="danger" run={() => api.DELETE(CARD, { params }).then(finish)}>
        {t("Remove")}
      </Action>
    </>
  );
  return (
    <Dialog title={card.id ? t("Rate card") : t("Add a rate card")} onClose={onClose}>
      {customers ? (
        <Form submit={submit} action={t("Save")} beside={beside}>
          <SelectField
            name="customer_id"
            label={t("Customer")}
            blank={t("Everyone (standard rates)")}
            choices={customers}
            value={card.customer_id}
          />
          <div class="bill-pairs">
            {figures.map((name) => (
              <Field
                key={name}
                name={name}
                label={labels[name]}
                inputMode="decimal"
                value={card[name] ?? USUAL[name]}
                required={name === "ton_metres" || name === "hourly_rate"}
              />
            ))}
          </div>
          <small class="muted">
            {t("Jobs not yet invoiced follow the new prices. Issued invoices stay as they are.")}
          </small>
        </Form>
      ) : (
        <Loading />
      )}
    </Dialog>
  );
}
