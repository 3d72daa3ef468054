import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { dayText, today } from "../../shared/time";
import { askFirst } from "../../shared/ui/askFirst";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { useLive } from "../../shared/useLive";
import { saved } from "../fleet/fleetData";

type Period = Model["PeriodView"];
const KINDS = ["photos", "signatures", "site_contacts"] as const;

function label(kind: Period["kind"]): string {
  return {
    photos: t("Ticket photos"),
    signatures: t("Signatures"),
    site_contacts: t("Site contacts"),
  }[kind];
}

async function preview(query: Model["RetentionSettings"]): Promise<Period[]> {
  return (await read(api.GET("/api/v1/settings/retention/preview", { params: { query } }))).periods;
}

async function load() {
  return preview(await read(api.GET("/api/v1/settings/retention")));
}

function forecast({ starts_on, first_day_kept, jobs, open_jobs }: Period): string {
  const days = { start: dayText(starts_on), day: dayText(first_day_kept, true), n: jobs };
  const going =
    starts_on > today()
      ? t("On {start} they go from jobs before {day}. Jobs: {n}.", days)
      : t("Older ones are removed each night.");
  const held = t("Kept until closed, billed and paid: {n}.", { n: open_jobs });
  return open_jobs ? `${going} ${held}` : going;
}

async function submit(values: Values) {
  const names = KINDS.map((kind) => `${kind}_months`);
  const body = Object.fromEntries(names.map((name) => [name, values.number(name)]));
  const stricter = (await preview(body)).filter((period) => period.stricter);
  const question = {
    title: t("Remove old records for good?"),
    text: (
      <>
        {stricter.map((period) => (
          <p key={period.kind}>
            <b>
              {t("{what}: kept for {n} months.", { what: label(period.kind), n: period.months })}
            </b>
            <br />
            {forecast(period)}
          </p>
        ))}
        <p class="muted">{t("If that is a mistake, change it before then.")}</p>
      </>
    ),
    yes: t("Save"),
  };
  if (stricter.length && !(await askFirst(question))) return;
  await api.PATCH("/api/v1/settings/retention", { body });
  saved();
}

export function Retention() {
  const live = useLive(load, [], ["settings"]);
  return (
    <section class="card stack">
      <h2>{t("Months to keep")}</h2>
      <p class="muted">
        {t("Blank is for ever. A job keeps them all until it is closed, billed and paid.")}
      </p>
      <Loaded live={live}>
        {(periods) => (
          <Form key={JSON.stringify(periods)} submit={submit} action={t("Save")}>
            {KINDS.map((kind) => {
              const period = periods.find((each) => each.kind === kind);
              return (
                <Field
                  key={kind}
                  name={`${kind}_months`}
                  label={label(kind)}
                  hint={period && forecast(period)}
                  value={period?.months}
                  inputMode="numeric"
                />
              );
            })}
          </Form>
        )}
      </Loaded>
    </section>
  );
}
