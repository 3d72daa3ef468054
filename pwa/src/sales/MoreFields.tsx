import { loadText } from "../customer/trip";
import { t } from "../shared/language";
import { type Figure, fieldLabel, figureNames } from "../shared/requirements";
import { CheckField, Field, NotesField, SelectField } from "../shared/ui/Fields";
import { extraDays } from "./orderBody";
import { Picker } from "./Picker";
import { type Choices, inOffice, mountingChoices, type Order } from "./parts";

interface Props {
  from: Partial<Order>;
  choices: Choices;
  isNew: boolean;
  quoting?: boolean;
}

const EXTRA_DAYS = [1, 2, 3, 4, 5, 6, 7];

/** The order form's rare fields. */
export function MoreFields({ from, choices, isNew, quoting }: Props) {
  const figure = (name: keyof Order, label: string, hint?: string) => (
    <Field name={name} label={label} hint={hint} value={from[name] as number} inputMode="decimal" />
  );
  const words: Partial<Record<Figure, { label?: string; hint: string }>> = {
    payload_t: { hint: t("All pieces together") },
    // Its full label wraps on a phone.
    max_gvw_t: { label: t("Site limit (t)"), hint: t("Heaviest lorry let in") },
  };
  const ofLoadAndSite = (unit: "_m" | "_t") =>
    figureNames()
      .filter((name) => name.endsWith(unit) && name !== "min_gvw_t")
      .map((name) => figure(name, words[name]?.label ?? fieldLabel(name), words[name]?.hint));
  const plates = choices.lorries.map((plate) => [plate, plate] as const);
  const types = new Set([...choices.crane_types, ...(from.crane_type ? [from.crane_type] : [])]);
  const features = [...new Set([...choices.features, ...(from.features ?? [])])];
  const { start, end } = from;
  return (
    <details>
      <summary>{t("More: site contact, notes, lorry")}</summary>
      <div class="stack">
        <div class="columns">
          <Field name="site_contact" label={t("Site contact")} value={from.site_contact} />
          <Field name="site_phone" type="tel" label={t("Site phone")} value={from.site_phone} />
        </div>
        <NotesField name="notes" label={t("Notes for the driver")} value={from.notes} rows={2} />
        <Field
          name="customer_ref"
          label={inOffice() ? t("Customer's order number") : t("Your order number")}
          value={from.customer_ref}
          autocomplete="off"
        />
        <h3>{t("The load and the site")}</h3>
        <div class="columns in-pairs">
          {ofLoadAndSite("_m")}
          {ofLoadAndSite("_t")}
        </div>
        <h3>{t("The lorry")}</h3>
        <div class="columns in-pairs">
          <SelectField
            name="crane_type"
            label={t("Crane type")}
            value={from.crane_type}
            blank={t("Any")}
            choices={[...types].map((type) => [type, loadText(type)])}
          />
          <SelectField
            name="mounting"
            label={t("Crane position")}
            value={from.mounting}
            blank={t("Any")}
            choices={mountingChoices()}
          />
          {figure("min_gvw_t", fieldLabel("min_gvw_t"))}
          <SelectField
            name="extra_days"
            label={t("Extra days, non-stop")}
            value={start && end ? extraDays({ start, end }) || null : null}
            blank="0"
            choices={EXTRA_DAYS.map((days) => [days, String(days)])}
          />
        </div>
        {features.length > 0 && (
          <fieldset>
            <legend>{t("Equipment")}</legend>
            <div class="row spaced">
              {features.map((feature) => (
                <CheckField
                  key={feature}
                  name="features"
                  value={feature}
                  label={loadText(feature)}
                  checked={from.features?.includes(feature)}
                />
              ))}
            </div>
          </fieldset>
        )}
        <Picker
          name="preferred_lorries"
          label={t("Preferred lorries")}
          value={from.preferred_lorries}
          choices={plates}
          hint={t("We send one of these when we can.")}
        />
        {inOffice() && (
          <>
            <h3>{t("For the office")}</h3>
            <Picker
              name="allowed_lorries"
              label={t("Only these lorries")}
              value={from.allowed_lorries}
              choices={plates}
              hint={t("For a site that needs a pass.")}
            />
            <Picker
              name="barred_drivers"
              label={t("Barred drivers")}
              value={from.barred_drivers}
              choices={choices.drivers.map(({ code, label }) => [code, label])}
            />
            <div class="columns in-pairs">
              {figure("priority", t("Priority"), t("Blank follows the customer"))}
              {figure("subcontract_cost", t("Cost if subcontracted"), t("Blank is the usual"))}
              {!quoting && (
                <Field
                  name="agreed_price"
                  label={t("Agreed price")}
                  hint={t("For one lorry and day, before tax")}
                  value={from.agreed_price ? Number(from.agreed_price) : null}
                  inputMode="decimal"
                />
              )}
              {isNew && !quoting && (
                <Field name="ref" label={t("Ref")} hint={t("Blank gives the next one")} />
              )}
            </div>
          </>
        )}
      </div>
    </details>
  );
}
