import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { refreshSession } from "../../shared/session";
import { Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { useLive } from "../../shared/useLive";
import { matchKey, saved } from "../fleet/fleetData";
import { SuggestField } from "../fleet/Records";

async function load() {
  const [company, { country_code }] = await Promise.all([
    read(api.GET("/api/v1/settings/company")),
    read(api.GET("/api/v1/deliveries/settings")),
  ]);
  return { ...company, country_code };
}

export function Company() {
  const live = useLive(load, [], ["settings"]);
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

function Details({ settings }: { settings: Awaited<ReturnType<typeof load>> }) {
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
    const country_code = matchKey(values.text("country_code")).replace(/^(\+|00)/, "");
    if (country_code !== settings.country_code) {
      await api.PUT("/api/v1/deliveries/settings", { body: { country_code } });
    }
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
      <div class="columns wide-fields">
        <Field
          name="country_code"
          label={t("Country code for WhatsApp")}
          hint={t("It goes before a phone number that has none.")}
          value={settings.country_code}
          inputMode="numeric"
          pattern="\s*([+＋]|00)?[1-9１-９][0-9０-９]{0,2}\s*"
          required
        />
        <SelectField
          name="day_first"
          label={t("In a spreadsheet, 03/04 means")}
          value={settings.day_first ? "yes" : "no"}
          choices={[
            ["yes", t("3 April")],
            ["no", t("March 4")],
          ]}
        />
      </div>
    </Form>
  );
}

function Elsewhere() {
  const places = [
    ["/subcontracting/settings", t("Offers"), t("How long a subcontractor has, and who approves.")],
    ["/phones", t("Reminders"), t("When a driver who has not accepted is chased.")],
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
