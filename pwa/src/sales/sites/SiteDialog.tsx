import { useState } from "preact/hooks";
import { RecordDialog } from "../../planner/fleet/Records";
import { api, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Field, NotesField, SelectField } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { Picker, picked } from "../Picker";
import { inOffice, readChoices } from "../parts";
import { pinText, type Site } from "./book";
import { PlaceNote, useZonesOf, zoneChoices } from "./PlaceBox";
import { spotOf } from "./spots";

interface Props {
  site?: Site;
  customer?: string;
  onClose: () => void;
}

const TEXTS = ["name", "zone", "address", "map_pin", "contact", "phone", "entry_notes"];

/** Only these are sent, so that a pin that a driver has saved meanwhile stays. */
function changesTo(site: Site | undefined, values: Values): Model["SiteChange"] {
  const had: Record<string, unknown> = site ? { ...site, map_pin: pinText(site) } : {};
  const typed = [
    ...TEXTS.map((name) => [name, values.optional(name)] as const),
    ["max_gvw_t", values.number("max_gvw_t")] as const,
    ...["allowed_lorries", "barred_drivers"].map((name) => [name, picked(values, name)] as const),
  ];
  return Object.fromEntries(typed.filter(([name, now]) => `${now ?? ""}` !== `${had[name] ?? ""}`));
}

export function SiteDialog({ site, customer, onClose }: Props) {
  const [changes, setChanges] = useState<Model["SiteChange"]>({});
  const params = { path: { site_id: site?.id ?? 0 } };
  const save = (values: Values) => {
    const body = changesTo(site, values);
    return site
      ? api.PATCH("/api/v1/sites/{site_id}", { params, body })
      : api.POST("/api/v1/sites", { body: { ...body, name: values.text("name"), customer } });
  };
  const removal = site && {
    warning: t("New orders cannot use it. Those that have it keep it, with its limits."),
    run: () => api.DELETE("/api/v1/sites/{site_id}", { params }),
  };
  const zones = useZonesOf(changes.address ?? "");
  const pin = site && pinText(site);
  const pinLeft = pin && ("address" in changes || "zone" in changes) && !("map_pin" in changes);
  return (
    <RecordDialog
      title={site?.name ?? t("Add a site")}
      onClose={onClose}
      save={save}
      onInput={(values) => setChanges(changesTo(site, values))}
      removal={removal}
    >
      <Field name="name" label={t("Name")} value={site?.name} autocomplete="off" required />
      <Field name="address" label={t("Address")} value={site?.address} autocomplete="off" />
      <SelectField
        name="zone"
        label={t("Zone")}
        value={site?.zone}
        blank={site ? undefined : t("Work it out from the address")}
        choices={zoneChoices(site?.zone)}
      />
      <div class="place-note" hidden={!zones?.length}>
        <PlaceNote spot={spotOf({ zone: changes.zone ?? site?.zone }, "")} zones={zones} />
      </div>
      <Field
        name="map_pin"
        label={t("Map pin")}
        value={pin}
        hint={t("Optional. Paste coordinates, or a Google or Apple Maps link that holds them.")}
        autocomplete="off"
      />
      {pinLeft && (
        <Notice tone="warn">
          {t("Drivers navigate to the map pin. If the site has moved, change or clear it too.")}
        </Notice>
      )}
      <div class="columns">
        <Field name="contact" label={t("Site contact")} value={site?.contact} />
        <Field name="phone" type="tel" label={t("Site phone")} value={site?.phone} />
      </div>
      <NotesField name="entry_notes" label={t("Entry notes")} value={site?.entry_notes} rows={2} />
      <Field
        name="max_gvw_t"
        label={t("Site limit (t)")}
        hint={t("Heaviest lorry let in")}
        value={site?.max_gvw_t}
        inputMode="decimal"
      />
      {inOffice() && <OfficeFields site={site} />}
      {site && <p class="muted">{t("Coming orders at this site change with it.")}</p>}
    </RecordDialog>
  );
}

function OfficeFields({ site }: { site?: Site }) {
  const choices = useLive(readChoices, [], []).data;
  return (
    <>
      <Picker
        name="allowed_lorries"
        label={t("Only these lorries")}
        value={site?.allowed_lorries}
        choices={choices?.lorries.map((plate) => [plate, plate]) ?? []}
        hint={t("For a site that needs a pass.")}
      />
      <Picker
        name="barred_drivers"
        label={t("Barred drivers")}
        value={site?.barred_drivers}
        choices={choices?.drivers.map(({ code, label }) => [code, label]) ?? []}
        hint={t("The customer sees neither of these lists.")}
      />
    </>
  );
}
