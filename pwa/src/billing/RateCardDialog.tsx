import { api, type Model } from "../shared/api";
import { t } from "../shared/language";
import { today } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { askFirst } from "../shared/ui/askFirst";
import { Dialog } from "../shared/ui/Dialog";
import { Field, SelectField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loading } from "../shared/ui/Loaded";
import { useCustomers } from "./customers";
import { billsChanged } from "./refresh";

type Card = Model["RateCardView"];
type Figure = Exclude<keyof Card, "id" | "customer" | "customer_id" | "starts_on">;

interface Props {
  /** With no id, it is a new card's first values. */
  card: Partial<Card>;
  onCopy: () => void;
  onClose: () => void;
}

const CARD = "/api/v1/rate-cards/{card_id}";
const USUAL: Partial<Card> = { minimum_hours: 4, overtime_after_hours: 8, cancellation_hours: 24 };
const RARE: Figure[] = ["half_day_rate", "day_rate", "waiting_rate"];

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
    half_day_rate: t("Half-day rate"),
    day_rate: t("Day rate"),
    waiting_rate: t("Waiting, per hour"),
  };
  const figures = Object.keys(labels) as Figure[];
  const field = (name: Figure) => (
    <Field
      key={name}
      name={name}
      label={labels[name]}
      inputMode="decimal"
      value={card[name] ? Number(card[name]) : (card[name] ?? USUAL[name])}
      required={name === "ton_metres" || name === "hourly_rate"}
    />
  );
  const isCopy = !card.id && card.ton_metres !== undefined;
  const params = { path: { card_id: card.id ?? 0 } };
  const finish = () => {
    billsChanged();
    onClose();
  };
  const submit = async (values: Values) => {
    const typed = ["customer_id", ...figures].map((name) => [name, values.number(name)]);
    const body = {
      ...Object.fromEntries(typed),
      starts_on: values.optional("starts_on"),
    } as Model["RateCardForm"];
    // Moving the start of a card that is in use would leave the days until then without one.
    const follows = (card.starts_on ?? "") <= today() && (body.starts_on ?? "") > today();
    await (card.id && !follows
      ? api.PUT(CARD, { params, body })
      : api.POST("/api/v1/rate-cards", { body }));
    finish();
  };
  const remove = async () => {
    const text = t("Booked orders keep it. New ones get the next card that covers them, if any.");
    if (await askFirst({ title: t("Remove this rate card?"), text, yes: t("Remove") })) {
      await api.DELETE(CARD, { params });
      finish();
    }
  };
  const beside = card.id && (
    <>
      <Action run={onCopy}>{t("Copy")}</Action>
      <Action look="danger" run={remove}>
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
          <div class="bill-pairs">{figures.filter((name) => !RARE.includes(name)).map(field)}</div>
          <details open={isCopy || Boolean(card.starts_on) || RARE.some((name) => card[name])}>
            <summary>{t("Day rates, waiting and a start date")}</summary>
            <div class="stack">
              <div class="bill-pairs">
                {RARE.map(field)}
                <Field
                  name="starts_on"
                  label={t("For jobs from")}
                  type="date"
                  value={card.starts_on}
                />
              </div>
              <small class="muted">
                {t("A half day is 4 hours, and a day lasts until overtime begins.")}{" "}
                {!isCopy && card.id && t("With a later date, the present rates hold until then.")}
              </small>
            </div>
          </details>
          <small class="muted">
            {t("New orders get these rates. Those already booked keep theirs.")}
          </small>
        </Form>
      ) : (
        <Loading />
      )}
    </Dialog>
  );
}
