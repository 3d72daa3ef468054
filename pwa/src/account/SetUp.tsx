import { useState } from "preact/hooks";
import { useLocation } from "wouter-preact";
import { api, read } from "../shared/api";
import {
  type Country,
  countryChoices,
  countryOfDevice,
  HONG_KONG,
  likelyTimeZone,
  loadCountries,
  timeZonesOf,
} from "../shared/countries";
import { t } from "../shared/language";
import { adoptSession } from "../shared/session";
import { Field, SelectField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Loaded } from "../shared/ui/Loaded";
import { PublicShell } from "../shared/ui/Shell";
import { Heading, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";

export default function SetUp() {
  // After the #, the token reaches no log.
  const token = location.hash.slice(1);
  const live = useLive(loadCountries, [], []);
  return (
    <PublicShell>
      <Heading title={t("Set up your company")} />
      {!token && <Notice tone="warn">{t("Open the whole link that the server printed.")}</Notice>}
      <div class="card">
        <Loaded live={live}>{(countries) => <Details {...{ token, countries }} />}</Loaded>
      </div>
    </PublicShell>
  );
}

function Details({ token, countries }: { token: string; countries: Country[] }) {
  const [, navigate] = useLocation();
  const [code, setCode] = useState(() => countryOfDevice(countries)?.code);
  const country = countries.find((one) => one.code === code);
  const submit = async (values: Values) => {
    const body = {
      token,
      company: values.text("company"),
      country: values.text("country"),
      time_zone: values.optional("time_zone") ?? (country && likelyTimeZone(country)),
      town: values.optional("town"),
      username: values.text("username"),
      password: values.text("password"),
    };
    adoptSession(await read(api.POST("/api/v1/set-up", { body })));
    navigate("/", { replace: true });
  };
  return (
    <Form
      submit={submit}
      action={t("Create the admin account")}
      onInput={(values) => setCode(values.text("country"))}
    >
      <Field name="company" label={t("Company name")} required />
      <SelectField
        name="country"
        label={t("Country")}
        hint={
          country &&
          t("Prices are in {currency}, and phone numbers start with +{code}.", {
            currency: country.currency,
            code: country.dialling_code,
          })
        }
        value={code}
        blank={t("Choose…")}
        choices={countryChoices(countries)}
        required
      />
      {country && <TimeZone key={code} country={country} />}
      {country && code !== HONG_KONG && (
        <Field
          name="town"
          label={t("Town or area")}
          hint={t("Where most of your jobs are. You can add more later.")}
        />
      )}
      <Field name="username" label={t("User name")} autocomplete="username" required />
      <Field
        name="password"
        label={t("Password")}
        hint={t("At least 8 characters.")}
        type="password"
        autocomplete="new-password"
        required
      />
    </Form>
  );
}

function TimeZone({ country }: { country: Country }) {
  const zones = timeZonesOf(country);
  if (zones.length < 2) return null;
  return (
    <SelectField
      name="time_zone"
      label={t("Time zone")}
      value={likelyTimeZone(country)}
      blank={t("Choose…")}
      choices={zones.map((zone) => [zone, zone.replaceAll("_", " ")])}
      required
    />
  );
}
