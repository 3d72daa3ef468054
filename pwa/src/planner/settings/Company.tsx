import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { countryChoices, likelyTimeZone, loadCountries, timeZonesOf } from "../../shared/countries";
import { t } from "../../shared/language";
import { company, refreshSession } from "../../shared/session";
import { askFirst } from "../../shared/ui/askFirst";
import { Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { SuggestField } from "../../shared/ui/SuggestField";
import { useLive } from "../../shared/useLive";
import { matchKey, saved } from "../fleet/fleetData";

async function load() {
  const [company, { country_code }, countries] = await Promise.all([
    read(api.GET("/api/v1/settings/company")),
    read(api.GET("/api/v1/deliveries/settings")),
    loadCountries(),
  ]);
  return { ...company, country_code, countries };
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
  const home = settings.country ?? company().country;
  const [typed, setTyped] = useState({ country: home, timeZone: settings.time_zone });
  const abroad = settings.countries.find(({ code }) => code === typed.country && code !== home);
  const usual = abroad
    ? { ...abroad, time_zone: likelyTimeZone(abroad), country_code: abroad.dialling_code }
    : settings;
  const shifts = abroad || typed.timeZone !== settings.time_zone;
  const note = (values: Values) => {
    const country = values.optional("country");
    // Another country fills the time zone in afresh.
    const timeZone = country === typed.country ? values.text("time_zone") : settings.time_zone;
    setTyped({ country, timeZone });
  };
  const submit = async (values: Values) => {
    const body = {
      name: values.text("name"),
      phone: values.optional("phone"),
      address: values.optional("address"),
      country: values.optional("country"),
      time_zone: values.text("time_zone"),
      currency: values.text("currency"),
      day_first: values.text("day_first") === "yes",
    };
    const question = {
      title: t("Change the currency to {currency}?", { currency: body.currency.toUpperCase() }),
      text: t(
        "Nothing is converted: a rate of 500 stays 500. Retype the rate cards, subcontractors' prices and credit limits before the next order.",
      ),
      yes: t("Change it"),
    };
    const changes = body.currency.toUpperCase() !== settings.currency;
    if (changes && (await hasRates()) && !(await askFirst(question))) return;
    await api.PATCH("/api/v1/settings/company", { body });
    const country_code = matchKey(values.text("country_code")).replace(/^(\+|00)/, "");
    if (country_code !== usual.country_code) {
      await api.PUT("/api/v1/deliveries/settings", { body: { country_code } });
    }
    await refreshSession();
    saved();
  };
  return (
    <Form submit={submit} action={t("Save")} onInput={note}>
      <div class="columns wide-fields">
        <Field name="name" label={t("Company name")} value={settings.name} required />
        <Field name="phone" label={t("Phone")} type="tel" value={settings.phone} />
      </div>
      <Field name="address" label={t("Address")} value={settings.address} />
      <SelectField
        name="country"
        label={t("Country")}
        hint={abroad && t("Check the time zone, currency and country code below before you save.")}
        value={home}
        blank={home ? undefined : t("Choose…")}
        choices={countryChoices(settings.countries)}
      />
      <div key={typed.country} class="columns wide-fields">
        <SuggestField
          name="time_zone"
          label={t("Time zone")}
          hint={
            shifts
              ? t(
                  "Orders already taken keep their moment, so their clock times will shift. Whoever was sent one is told.",
                )
              : t("Type a city. Every screen shows this zone's time.")
          }
          value={usual.time_zone}
          suggestions={abroad ? timeZonesOf(abroad) : (Intl.supportedValuesOf?.("timeZone") ?? [])}
          required
        />
        <SuggestField
          name="currency"
          label={t("Currency")}
          hint={t("A three-letter code. Prices are not converted.")}
          value={usual.currency}
          suggestions={Intl.supportedValuesOf?.("currency") ?? []}
          required
        />
      </div>
      <div class="columns wide-fields">
        <Field
          key={typed.country}
          name="country_code"
          label={t("Country code for WhatsApp")}
          hint={t("It goes before a phone number that has none.")}
          value={usual.country_code}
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

async function hasRates(): Promise<boolean> {
  return (await read(api.GET("/api/v1/rate-cards"))).items.length > 0;
}
