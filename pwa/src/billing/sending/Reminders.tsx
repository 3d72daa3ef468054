import { useState } from "preact/hooks";
import "./sending.css";
import { api, type Model, read } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, today } from "../../shared/time";
import { askFirst } from "../../shared/ui/askFirst";
import { CheckField, Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";
import { billsChanged } from "../refresh";

type View = Model["RemindersView"];

const MOST_NAMED = 10;

/** For planners: the overdue reminder's setting, as a card. Nothing, if there is no mail. */
export function Reminders() {
  const { data } = useLive(() => read(api.GET("/api/v1/reminders")), [], ["bills", "customers"]);
  if (!data?.mail_is_set_up) return null;
  return (
    <section class="card stack">
      <h2>{t("Overdue reminder")}</h2>
      <ReminderForm settings={data.settings} />
      {data.settings.remind && <Next view={data} />}
    </section>
  );
}

function ReminderForm({ settings }: { settings: View["settings"] }) {
  const [on, setOn] = useState(settings.remind);
  const submit = async (values: Values) => {
    const body = on
      ? {
          remind: true,
          remind_after_days: values.number("remind_after_days") ?? undefined,
          remind_every_days: values.number("remind_every_days") ?? undefined,
          remind_due_from: values.text("remind_due_from"),
        }
      : { remind: false };
    if (!(await agreed(await read(api.POST("/api/v1/reminders/preview", { body }))))) return;
    await api.PATCH("/api/v1/reminders", { body });
    toast(t("Saved."));
    billsChanged();
  };
  const days = (name: "remind_after_days" | "remind_every_days", label: string) => (
    <Field name={name} label={label} value={settings[name]} inputMode="numeric" required />
  );
  return (
    <Form submit={submit} action={t("Save")} onInput={(values) => setOn(values.checked("remind"))}>
      <CheckField
        name="remind"
        label={t("Remind customers by e-mail of overdue invoices")}
        checked={settings.remind}
      />
      {on && (
        <>
          <div class="bill-pairs">
            {days("remind_after_days", t("After days overdue"))}
            {days("remind_every_days", t("Days between letters"))}
          </div>
          <Field
            name="remind_due_from"
            type="date"
            label={t("Only invoices due on or after")}
            hint={t("Before you go further back, record what has been paid.")}
            value={(settings.remind && settings.remind_due_from) || today()}
            required
          />
        </>
      )}
    </Form>
  );
}

/** Asks only if the change has letters go tomorrow. */
async function agreed({ next, next_day }: View): Promise<boolean> {
  const names = next.filter(({ address }) => address).map(({ customer }) => customer);
  const more = names.length - MOST_NAMED;
  const listed = names.slice(0, MOST_NAMED).join(" · ");
  return (
    !names.length ||
    askFirst({
      title: t("Remind these customers on {day}?", { day: dayText(next_day) }),
      text: more > 0 ? `${listed} · ${t("And {n} more.", { n: more })}` : listed,
      yes: t("Save"),
    })
  );
}

function Next({ view: { next, next_day } }: { view: View }) {
  const day = dayText(next_day);
  if (!next.length) return <p class="muted">{t("Nobody is to be reminded on {day}.", { day })}</p>;
  return (
    <div>
      <h3>{t("To be reminded on {day}", { day })}</h3>
      <ul class="bill-named">
        {next.map(({ customer_id, customer, address, overdue }) => (
          <li key={customer_id}>
            {[customer, ...overdue.map((sum) => moneyText(sum.amount, sum.currency))].join(" · ")}
            {!address && <span class="fault"> {t("No e-mail address, so no letter.")}</span>}
          </li>
        ))}
      </ul>
    </div>
  );
}
