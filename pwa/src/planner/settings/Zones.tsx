import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, read, readAll } from "../../shared/api";
import { HONG_KONG, writesChinese } from "../../shared/countries";
import { zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { company, refreshSession } from "../../shared/session";
import { Action } from "../../shared/ui/Action";
import { CheckField, Field, NotesField } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { atCursor, removedText, saved } from "../fleet/fleetData";
import { ListTools, RecordDialog } from "../fleet/Records";
import { TravelTimes } from "./TravelTimes";

type Zone = Model["ZoneView"];

function load() {
  return Promise.all([
    readAll((cursor) => api.GET("/api/v1/zones", atCursor(cursor))),
    read(api.GET("/api/v1/travel-times")),
  ]);
}

export function Zones() {
  const [open, setOpen] = useState<Zone | null>();
  const live = useLive(load, [], ["settings"]);
  const abroad = company().country !== HONG_KONG;
  return (
    <>
      <ListTools
        add={t("Add a zone")}
        onAdd={() => setOpen(null)}
        download="/fleet-lists?list=zones"
      />
      <Loaded live={live}>
        {([zones, table]) => {
          const inUse = zones.filter((zone) => zone.active).map((zone) => zone.name);
          return (
            <>
              {abroad && table.hong_kong_zones > 0 && <StartAfresh />}
              <ul class="row zone-list" aria-label={t("Zones")}>
                {zones.map((zone) => (
                  <li key={zone.name}>
                    <button type="button" class="button small" onClick={() => setOpen(zone)}>
                      {zoneText(zone.name)}
                      {!zone.active && <Badge tone="plain">{t("Retired")}</Badge>}
                    </button>
                  </li>
                ))}
              </ul>
              {inUse.length ? (
                <TravelTimes zones={inUse} table={table} />
              ) : (
                <Empty icon="navigate" title={t("No zones yet")}>
                  <p>{t("A zone is a town or an area where jobs start and end.")}</p>
                  <Link href="/sheets?kind=travel">{t("Or import a spreadsheet")}</Link>
                </Empty>
              )}
            </>
          );
        }}
      </Loaded>
      {open !== undefined && <ZoneDialog zone={open} onClose={() => setOpen(undefined)} />}
    </>
  );
}

function StartAfresh() {
  const remove = async () => {
    await api.DELETE("/api/v1/hong-kong-zones");
    await refreshSession();
    saved(t("Removed."));
  };
  return (
    <Notice tone="info">
      <div class="row apart">
        {t("Your company is not in Hong Kong, but its districts are still among your zones.")}
        <Action look="danger" run={remove}>
          {t("Remove Hong Kong's districts")}
        </Action>
      </div>
    </Notice>
  );
}

/** Left out unless they were edited, so that a district that is added again gets its own. */
function otherNames(values: Values, zone: Zone | null) {
  if (values.checked("supplied")) return { other_names: null };
  const typed = values.text("other_names");
  if (typed === (zone?.other_names?.join(", ") ?? "")) return {};
  const names = typed.split(/[,，、\n]/).map((name) => name.trim());
  return { other_names: names.filter(Boolean) };
}

function ZoneDialog({ zone, onClose }: { zone: Zone | null; onClose: () => void }) {
  const params = { query: { name: zone?.name ?? "" } };
  const save = async (values: Values) => {
    const body = {
      name: values.text("name"),
      name_zh: writesChinese() ? values.optional("name_zh") : zone?.name_zh,
      active: !zone || values.checked("active"),
      ...otherNames(values, zone),
    };
    await (zone ? api.PUT("/api/v1/zones", { params, body }) : api.POST("/api/v1/zones", { body }));
    await refreshSession();
  };
  const removal = zone && {
    warning: t(
      "A zone that has had jobs or a saved site is retired and keeps its history. Any other is deleted with its travel times.",
    ),
    run: async () => {
      const outcome = await read(api.DELETE("/api/v1/zones", { params }));
      await refreshSession();
      return removedText(outcome, zone.name);
    },
  };
  return (
    <RecordDialog
      title={zone ? zoneText(zone.name) : t("Add a zone")}
      onClose={onClose}
      save={save}
      removal={removal ?? undefined}
    >
      <Field name="name" label={t("Name")} value={zone?.name} autocomplete="off" required />
      {writesChinese() && (
        <Field
          name="name_zh"
          label={t("Chinese name")}
          hint={t("Optional. Shown to those who read Chinese.")}
          value={zone?.name_zh}
        />
      )}
      <NotesField
        name="other_names"
        label={t("Towns and areas in it")}
        hint={t(
          "With commas between. An order that names one gets this zone, or asks if two zones have it.",
        )}
        value={zone?.other_names?.join(", ")}
        rows={zone?.other_names?.length ? 6 : 2}
      />
      {zone && company().country === HONG_KONG && (
        <small class="muted">
          {t("The names supplied for Hong Kong are model-written, and checked against no map.")}
        </small>
      )}
      {Boolean(zone?.supplied_names?.length) &&
        `${zone?.supplied_names}` !== `${zone?.other_names}` && (
          <CheckField name="supplied" label={t("Go back to the supplied names")} />
        )}
      {zone && <CheckField name="active" label={t("In use")} checked={zone.active} />}
    </RecordDialog>
  );
}
