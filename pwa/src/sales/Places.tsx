import { zoneText } from "../shared/format";
import { locale, t } from "../shared/language";
import { company } from "../shared/session";
import { CheckField, type Choice, Field, SelectField } from "../shared/ui/Fields";
import type { Order } from "./parts";

interface Props {
  from: Partial<Order>;
  liftOnly: boolean;
  /** Whose sites to offer, as typed or chosen. A customer's own account needs none. */
  customer?: string;
}

/** The order form's two ends, or a lift-only job's one site. */
export function Places({ from, liftOnly }: Props) {
  const zones = [...new Set([...company().zones.map((z) => z.name), from.pickup, from.dropoff])]
    .flatMap((name): Choice[] => (name ? [[name, zoneText(name)]] : []))
    .sort((a, b) => a[1].localeCompare(b[1], locale()));
  const only = zones.length === 1 ? zones[0]?.[0] : undefined;
  // The pick-up is hidden, not removed, so that a tick by mistake loses nothing typed.
  const place = (end: "pickup" | "dropoff", label: string, address: string, hidden = false) => (
    <div class="stack tight" hidden={hidden}>
      <SelectField
        name={end}
        label={label}
        value={from[end] ?? only}
        blank={t("Zone…")}
        choices={zones}
        required={!hidden}
      />
      <div class="unlabelled">
        <Field
          name={`${end}_address`}
          label={address}
          placeholder={t("Address")}
          value={from[`${end}_address`]}
        />
      </div>
    </div>
  );
  return (
    <>
      <CheckField
        name="lift_only"
        label={t("Lift only: one site, and the piece is not carried")}
        checked={from.lift_only}
      />
      <div class="columns of-places">
        {place("pickup", t("From"), t("Pick-up address"), liftOnly)}
        {liftOnly
          ? place("dropoff", t("Site"), t("Site address"))
          : place("dropoff", t("To"), t("Drop-off address"))}
      </div>
    </>
  );
}
