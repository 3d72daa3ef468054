import { useContext, useEffect, useRef, useState } from "preact/hooks";
import { t } from "../shared/language";
import { company } from "../shared/session";
import { CheckField } from "../shared/ui/Fields";
import { FieldFaults } from "../shared/ui/Form";
import { Icon } from "../shared/ui/Icon";
import { inOffice, type Order, useSettled } from "./parts";
import { useBook } from "./sites/book";
import { PlaceBox } from "./sites/PlaceBox";
import { siteIn, siteName, spelt, spotOf, type Waypoint, waypointOf } from "./sites/spots";
import { useSiteContact } from "./sites/useSiteContact";
import { filled, MOST_WAYPOINTS, rowOf, Waypoints } from "./sites/Waypoints";

interface Props {
  from: Partial<Order>;
  liftOnly: boolean;
  /** Whose sites to offer, as typed or chosen. A customer's own account needs none. */
  customer?: string;
}

type End = "pickup" | "dropoff";

const keyOf = (customer?: string | null) => (inOffice() ? spelt(customer ?? "") : "");

/** The order form's two ends and the stops between them, or a lift-only job's one site. */
export function Places({ from, liftOnly, customer: typed }: Props) {
  const customer = keyOf(typed ?? from.customer);
  const asked = useSettled(customer);
  const { data } = useBook(asked);
  const book = asked === customer ? data : undefined;
  const [ends, setEnds] = useState({
    pickup: endOf(from, "pickup"),
    dropoff: endOf(from, "dropoff"),
  });
  const [rows, setRows] = useState(() => rowsOf(from.waypoints ?? [], keyOf(from.customer)));
  const waypoints = JSON.stringify(filled(rows).map(({ spot }) => waypointOf(spot, customer)));
  const carrier = useRef<HTMLInputElement>(null);
  const fault = useContext(FieldFaults).waypoints;

  const contacts = (liftOnly ? [ends.dropoff] : [ends.dropoff, ends.pickup]).flatMap((spot) => {
    const site = siteIn(book, siteName(spot, customer));
    return site?.contact || site?.phone ? [{ site, chosen: spot.zoneFrom !== undefined }] : [];
  });
  useSiteContact(carrier, contacts[0]?.site, contacts[0]?.chosen);
  // The draft and the price follow what is filled in for the user too.
  useEffect(() => {
    carrier.current?.dispatchEvent(new Event("input", { bubbles: true }));
  }, [ends, waypoints, customer, contacts[0]?.site.id]);

  // The pick-up is hidden, not removed, so that a tick by mistake loses nothing typed.
  const place = (end: End, label: string, addressLabel: string, hidden = false) => (
    <div hidden={hidden}>
      <PlaceBox
        spot={ends[end]}
        change={(edit) => setEnds((now) => ({ ...now, [end]: edit(now[end]) }))}
        end={end}
        label={label}
        addressLabel={addressLabel}
        required={!hidden}
        book={book}
        customer={customer}
      />
      <input
        type="hidden"
        name={`${end}_site`}
        value={siteName(ends[end], customer) ?? ""}
        onChange={({ currentTarget: restored }) => {
          const { site } = spotOf({ site: restored.value }, customerBeside(restored));
          setEnds((now) => ({ ...now, [end]: { ...now[end], site } }));
        }}
      />
    </div>
  );
  return (
    <>
      <CheckField
        name="lift_only"
        label={t("Lift only: one site, and the piece is not carried")}
        checked={from.lift_only}
      />
      <div class="places">
        <div class={`columns of-places ${rows.length && !liftOnly ? "in-turn" : ""}`}>
          {place("pickup", t("From"), t("Pick-up address"), liftOnly)}
          <Waypoints
            rows={rows}
            setRows={setRows}
            hidden={liftOnly}
            book={book}
            customer={customer}
          />
          {liftOnly
            ? place("dropoff", t("Site"), t("Site address"))
            : place("dropoff", t("To"), t("Drop-off address"))}
        </div>
        <input
          ref={carrier}
          type="hidden"
          name="waypoints"
          value={waypoints}
          // Only a restored draft changes a hidden field from outside.
          onChange={({ currentTarget: restored }) =>
            setRows(rowsOf(JSON.parse(restored.value), customerBeside(restored)))
          }
        />
        {fault && <small class="fault">{fault}</small>}
        {!liftOnly && (
          <button
            type="button"
            class="button small quiet add-waypoint"
            disabled={rows.length >= MOST_WAYPOINTS}
            onClick={() => setRows([...rows, rowOf(spotOf({ zone: onlyZone() }, customer))])}
          >
            <Icon name="plus" />
            {rows.length < MOST_WAYPOINTS
              ? t("Add a stop")
              : t("An order can have {limit} further stops.", { limit: MOST_WAYPOINTS })}
          </button>
        )}
      </div>
    </>
  );
}

const onlyZone = () => (company().zones.length === 1 ? company().zones[0]?.name : undefined);

function endOf(from: Partial<Order>, end: End) {
  const [address, site] = [from[`${end}_address`], from[`${end}_site`]];
  return spotOf({ zone: from[end] ?? onlyZone(), address, site }, keyOf(from.customer));
}

const rowsOf = (waypoints: Waypoint[], customer: string) =>
  waypoints.map((waypoint) => rowOf(spotOf(waypoint, customer)));

/** The draft's own customer, which is in the form before it reaches the props. */
function customerBeside({ form }: HTMLInputElement): string {
  return keyOf(form && String(new FormData(form).get("customer") ?? ""));
}
