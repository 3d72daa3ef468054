import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { PLANNERS } from "../shared/roles";
import { hasRole } from "../shared/session";
import { CheckField, Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loaded } from "../shared/ui/Loaded";
import { Facts, Heading } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";
import { useLive } from "../shared/useLive";
import { CustomerTabs } from "./parts";
import { LinkBox } from "./quotes/LinkBox";

export default function Terms() {
  const live = useLive(() => read(api.GET("/api/v1/settings/sales")), [], ["settings"]);
  const save = async (values: Values) => {
    const body = {
      cutoff_days_before: values.number("cutoff_days_before") ?? 0,
      cutoff_at: values.text("cutoff_at"),
      tracking_days: values.number("tracking_days") ?? 0,
      orders_an_hour: values.number("orders_an_hour") ?? 0,
      price_requests: values.checked("price_requests"),
    };
    await api.PUT("/api/v1/settings/sales", { body });
    toast(t("Saved."));
    live.reload();
  };
  const [time, days, link, limit, asking] = [
    t("Cut-off time"),
    t("Days before the job"),
    t("Days that a tracking link lasts after the job"),
    t("Orders that one customer can place in an hour"),
    t("Visitors with no account can ask for a price"),
  ];
  const asksAt = live.data?.price_request_url;
  return (
    <div class="stack">
      <Heading title={t("Terms for customers")} />
      <CustomerTabs />
      <Loaded live={live}>
        {(terms) => (
          <div class="card stack sales-terms">
            <p>
              {t("Until the cut-off, customers change or cancel by themselves.")}{" "}
              {t("After it they send a request, which a planner approves or refuses.")}
            </p>
            {hasRole(PLANNERS) ? (
              <Form submit={save} action={t("Save")}>
                <div class="columns">
                  <Field
                    name="cutoff_at"
                    type="time"
                    label={time}
                    value={terms.cutoff_at.slice(0, 5)}
                    required
                  />
                  <Field
                    name="cutoff_days_before"
                    label={days}
                    value={terms.cutoff_days_before}
                    inputMode="numeric"
                    required
                  />
                </div>
                <Field
                  name="tracking_days"
                  label={link}
                  value={terms.tracking_days}
                  inputMode="numeric"
                  required
                />
                <Field
                  name="orders_an_hour"
                  label={limit}
                  value={terms.orders_an_hour}
                  hint={t("What the office books for them does not count.")}
                  inputMode="numeric"
                  required
                />
                <CheckField name="price_requests" label={asking} checked={terms.price_requests} />
              </Form>
            ) : (
              <Facts
                items={[
                  [time, terms.cutoff_at.slice(0, 5)],
                  [days, terms.cutoff_days_before],
                  [link, terms.tracking_days],
                  [limit, terms.orders_an_hour],
                  [asking, terms.price_requests ? t("Yes") : t("No")],
                ]}
              />
            )}
          </div>
        )}
      </Loaded>
      {asksAt && (
        <section class="card stack tight sales-terms">
          <h2>{t("Page for visitors")}</h2>
          <p class="muted">
            {t("Put this link on your website. Requests arrive under Orders, then Quotes.")}
          </p>
          <LinkBox label={t("Page for visitors")} url={asksAt} />
        </section>
      )}
    </div>
  );
}
