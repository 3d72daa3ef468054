import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { CheckField, Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";
import { Frame } from "./Frame";

async function save(values: Values) {
  const body = {
    needs_approval: values.checked("needs_approval"),
    offer_late_orders: values.checked("offer_late_orders"),
    answer_minutes: values.number("answer_minutes") as number,
    night_starts: values.text("night_starts"),
    night_ends: values.text("night_ends"),
    urgent_hours: values.number("urgent_hours") as number,
    cost_basis: values.text("cost_basis") as Model["OfferSettings"]["cost_basis"],
  };
  await api.PATCH("/api/v1/settings/subcontracting", { body });
  toast(t("Saved."));
}

export default function Settings() {
  const live = useLive(() => read(api.GET("/api/v1/settings/subcontracting")), [], []);
  return (
    <Frame>
      <Loaded live={live}>
        {(settings) => (
          <div class="card offer-settings">
            <Form action={t("Save")} submit={save}>
              <h2>{t("Offers")}</h2>
              <CheckField
                name="needs_approval"
                label={t("Hold each offer until a planner approves it")}
                checked={settings.needs_approval}
              />
              <CheckField
                name="offer_late_orders"
                label={t("Offer a late or same-day order at once if no lorry can take it")}
                checked={settings.offer_late_orders}
              />
              <Field
                name="answer_minutes"
                label={t("Minutes to answer")}
                hint={t(
                  "When the job is near, a quarter of the time left, and at least 5 minutes.",
                )}
                value={settings.answer_minutes}
                inputMode="numeric"
                required
              />
              <div class="columns">
                <Field
                  name="night_starts"
                  label={t("Timer pauses at")}
                  value={settings.night_starts?.slice(0, 5)}
                  type="time"
                  required
                />
                <Field
                  name="night_ends"
                  label={t("Timer resumes at")}
                  value={settings.night_ends?.slice(0, 5)}
                  type="time"
                  required
                />
              </div>
              <Field
                name="urgent_hours"
                label={t("Urgent within (hours)")}
                hint={t(
                  "If a job starts sooner than this after the timer would resume, its timer runs through the night.",
                )}
                value={settings.urgent_hours}
                inputMode="numeric"
                required
              />
              <h2>{t("Planning")}</h2>
              <SelectField
                name="cost_basis"
                label={t("When the fleet is full, give away the least")}
                hint={t(
                  "By revenue, a long job outweighs a short one. An order with no price gets an estimate, and the Offers tab names it.",
                )}
                value={settings.cost_basis}
                choices={[
                  ["tonnage", t("Tonnage")],
                  ["prices", t("Money paid to subcontractors")],
                  ["revenue", t("Revenue, from the rate cards")],
                ]}
              />
            </Form>
          </div>
        )}
      </Loaded>
    </Frame>
  );
}
