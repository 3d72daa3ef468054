import { useContext, useMemo } from "preact/hooks";
import { t } from "../../shared/language";
import { FieldFaults } from "../../shared/ui/Form";
import { Icon, type IconName } from "../../shared/ui/Icon";
import type { Site } from "./book";
import { type Change, PlaceBox } from "./PlaceBox";
import { isBlank, type Spot } from "./spots";

export const MOST_WAYPOINTS = 8;

export interface Row {
  key: number;
  spot: Spot;
}

let rowsMade = 0;
export const rowOf = (spot: Spot): Row => ({ key: rowsMade++, spot });
/** One that was added and left empty is not sent. */
export const filled = (rows: Row[]) => rows.filter(({ spot }) => !isBlank(spot));

interface Props {
  rows: Row[];
  setRows: (change: (rows: Row[]) => Row[]) => void;
  hidden: boolean;
  book?: Site[];
  customer: string;
}

/** The order form's further stops. */
export function Waypoints({ rows, setRows, hidden, book, customer }: Props) {
  const faults = useContext(FieldFaults);
  // The server counts them as they were sent, and a fault stays with its stop when that is moved.
  const sent = useMemo(() => filled(rows).map(({ key }) => key), [faults]);
  const move = (from: number, by: number) =>
    setRows((all) => {
      const moved = [...all];
      moved.splice(from + by, 0, ...moved.splice(from, 1));
      return moved;
    });
  return (
    <ol class="waypoints" hidden={hidden || !rows.length}>
      {rows.map(({ key, spot }, place) => {
        const [n, field] = [place + 1, `waypoints.${sent.indexOf(key)}`];
        const change: Change = (edit) =>
          setRows((all) =>
            all.map((row) => (row.key === key ? { key, spot: edit(row.spot) } : row)),
          );
        const remove = () => setRows((all) => all.filter((row) => row.key !== key));
        return (
          <li key={key}>
            <PlaceBox
              spot={spot}
              change={change}
              addressId={sent.includes(key) ? field : undefined}
              label={t("Stop {n} on the way", { n })}
              addressLabel={t("Address of stop {n}", { n })}
              required={!hidden && !isBlank(spot)}
              book={book}
              customer={customer}
              fault={
                Object.entries(faults).find(([name]) => `${name}.`.startsWith(`${field}.`))?.[1]
              }
            />
            <input
              aria-label={t("Note for stop {n}", { n })}
              placeholder={t("What to do there")}
              maxLength={300}
              value={spot.note}
              onInput={({ currentTarget: { value } }) => change((now) => ({ ...now, note: value }))}
            />
            <div class="waypoint-tools">
              <Tool
                icon="back"
                label={t("Move stop {n} up", { n })}
                run={place > 0 && (() => move(place, -1))}
              />
              <Tool
                icon="forward"
                label={t("Move stop {n} down", { n })}
                run={n < rows.length && (() => move(place, 1))}
              />
              <Tool icon="close" label={t("Remove stop {n}", { n })} run={remove} />
            </div>
          </li>
        );
      })}
    </ol>
  );
}

function Tool({ icon, label, run }: { icon: IconName; label: string; run: false | (() => void) }) {
  return (
    <button
      type="button"
      class={`button small quiet of-${icon}`}
      aria-label={label}
      disabled={!run}
      onClick={run || undefined}
    >
      <Icon name={icon} />
    </button>
  );
}
