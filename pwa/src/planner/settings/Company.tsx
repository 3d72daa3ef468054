import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { refreshSession } from "../../shared/session";
import { Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { useLive } from "../../shared/useLive";
import { saved } from "../fleet/fleetData";
import { SuggestField } from "../fleet/Records";

export function Company() {
  const live = useLive(() => read(api.GET("/api/v1/settings/company")), [], ["settings"]);
  return (
    <div class="settings-columns">
      <section class="card">
        <Loaded live={live}>
          {(settings) => <Details key={JSON.stringify(settings)} settings={settings} />}
        </Loaded>
      </section>
      <Elsewhere />
    </div>
  );
}

function Details({ settings }: { settings: Model["CompanySettings"] }) {
  const [timeZone, setTimeZone] = useState(settings.time_zone);
  const submit = async (values: Values) => {
    const body = {
      name: values.text("name"),
      phone: values.optional("phone"),
      address: values.optional("address"),
      time_zone: values.text("time_zone"),
      currency: values.text("currency"),
      day_first: values.text("day_first") === "yes",
    };
    await api.PATCH("/api/v1/settings/company", { body });
    await refreshSession();
    saved();
  };
  return (
    <Form
      submit={submit}
      action={t("Save")}
      onInput={(values) => setTimeZone(values.text("time_zone"))}
    >
      <div class="columns wide-fields">
        <Field name="name" label={t("Company name")} value={settings.name} required />
        <Field name="phone" label={t("Phone")} type="tel" value={settings.phone} />
      </div>
      <Field name="address" label={t("Address")} value={settings.address} />
      <div class="columns wide-fields">
        <SuggestField
          name="time_zone"
          label={t("Time zone")}
          hint={
            timeZone === settings.time_zone
              ? t("Type a city. Every screen shows this zone's time.")
              : t("Orders already taken keep their moment, so their clock times will shift.")
          }
          value={settings.time_zone}
          suggestions={Intl.supportedValuesOf?.("timeZone") ?? []}
          required
        />
        <SuggestField
          name="currency"
          label={t("Currency")}
          hint={t("A code such as HKD. Prices are not converted.")}
          value={settings.currency}
          suggestions={Intl.supportedValuesOf?.("currency") ?? []}
          required
        />
      </div>
      <SelectField
        name="day_first"
        label={t("In a spreadsheet, 03/04 means")}
        value={settings.day_first ? "yes" : "no"}
        choices={[
          ["yes", t("3 April")],
          ["no", t("March 4")],
        ]}
      />
    </Form>
  );
}

function Elsewhere() {
  const places = [
    ["/subcontracting/settings", t("Offers"), t("How long a subcontractor has, and who approves.")],
    ["/customers/terms", t("Order cut-off"), t("Until when customers may change an order.")],
    ["/bills/rates", t("Rate cards"), t("What each class of lorry is charged at.")],
    ["/bills/terms", t("Invoice terms"), t("Tax, overtime and payment.")],
  ] as const;
  return (
    <section class="stack tight">
      <h2>{t("Settings on other screens")}</h2>
      {places.map(([path, title, text]) => (
        <Link key={path} href={path} class="card settings-link">
          <span>
            <strong>{title}</strong>
            <small class="muted">{text}</small>
          </span>
          <Icon name="forward" />
        </Link>
      ))}
    </section>
  );
}
