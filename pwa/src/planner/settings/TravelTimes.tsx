import { useState } from "preact/hooks";
import { ApiError, api, type Model } from "../../shared/api";
import { zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { Downloads } from "../../shared/ui/Downloads";
import { Field } from "../../shared/ui/Fields";
import type { Values } from "../../shared/ui/Form";
import { RecordDialog } from "../fleet/Records";

interface Props {
  zones: string[];
  table: Model["TravelTable"];
}

// Past this the grid is too large to read, and each zone's own list still holds every time.
const MOST_COLUMNS = 40;

const setTime = ({ minutes }: Props["table"], from: string, to: string) => minutes[from]?.[to];
const fallback = (table: Props["table"], from: string, to: string) =>
  setTime(table, to, from) ?? (from === to ? table.within_zone_minutes : table.unknown_minutes);

export function TravelTimes({ zones, table }: Props) {
  const [origin, setOrigin] = useState<string>();
  const columns = zones.length > MOST_COLUMNS ? [] : zones;
  return (
    <section class="stack">
      <div class="row apart">
        <h2>{t("Travel times (min)")}</h2>
        <Downloads path="/sheets/travel" />
      </div>
      <small class="muted">
        {t(
          "Choose a row to change its times. A time in brackets is not set: it is that of the way back, or else {minutes} min, or {within} min inside one zone.",
          { minutes: table.unknown_minutes, within: table.within_zone_minutes ?? 0 },
        )}
      </small>
      <div class="table-box travel-grid">
        <table>
          <thead>
            <tr>
              <th>{t("From ↓ to →")}</th>
              {columns.map((to) => (
                <th key={to} class="figure">
                  {zoneText(to)}
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {zones.map((from) => (
              // The button in the row takes the keyboard, and its click bubbles up to here.
              <tr key={from} onClick={() => setOrigin(from)}>
                <th scope="row">
                  <button
                    type="button"
                    class="record-name"
                    aria-label={t("Travel times of {zone}", { zone: zoneText(from) })}
                  >
                    {zoneText(from)}
                  </button>
                </th>
                {columns.map((to) => {
                  const minutes = setTime(table, from, to);
                  return (
                    <td key={to} class={minutes === undefined ? "figure muted" : "figure"}>
                      {minutes ?? `(${fallback(table, from, to)})`}
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
      {origin && <ZoneTimes {...{ zones, table, origin }} onClose={() => setOrigin(undefined)} />}
    </section>
  );
}

function ZoneTimes({
  zones,
  origin,
  onClose,
  ...now
}: Props & { origin: string; onClose(): void }) {
  // Only what differs from this is sent, so another planner's edits meanwhile are kept.
  const [table] = useState(now.table);
  const others = zones.filter((zone) => zone !== origin);
  const nameOf = (from: string, to: string) => JSON.stringify([from, to]);
  const save = async (values: Values) => {
    const times = [
      ...zones.map((zone) => ({ origin, destination: zone })),
      ...others.map((zone) => ({ origin: zone, destination: origin })),
    ]
      .map((way) => ({ ...way, minutes: values.number(nameOf(way.origin, way.destination)) }))
      .filter((way) => way.minutes !== (setTime(table, way.origin, way.destination) ?? null));
    await api.PATCH("/api/v1/travel-times", { body: { times } }).catch((error: ApiError) => {
      const faults = times.flatMap((way, index) => {
        const fault = error.fields?.[`times.${index}.minutes`];
        return fault ? [[nameOf(way.origin, way.destination), fault]] : [];
      });
      throw new ApiError(error.status, error.code, error.message, Object.fromEntries(faults));
    });
  };
  const field = (from: string, to: string, label: string) => (
    <Field
      name={nameOf(from, to)}
      label={label}
      value={setTime(table, from, to)}
      placeholder={String(setTime(table, to, from) ?? "")}
      inputMode="numeric"
      autocomplete="off"
    />
  );
  const title = t("Travel times of {zone}", { zone: zoneText(origin) });
  return (
    <RecordDialog title={title} onClose={onClose} save={save}>
      <small class="muted">
        {t("In minutes. A way left blank takes the time of the way back.")}
      </small>
      {field(origin, origin, t("Within {zone}", { zone: zoneText(origin) }))}
      {others.map((zone) => (
        <div key={zone} class="columns both-ways">
          {field(origin, zone, t("To {zone}", { zone: zoneText(zone) }))}
          {field(zone, origin, t("From {zone}", { zone: zoneText(zone) }))}
        </div>
      ))}
    </RecordDialog>
  );
}
