/** Choosing and naming the lorry or the driver that time off or a paper belongs to. */

import { useId } from "preact/hooks";
import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import type { Values } from "../../shared/ui/Form";
import { driverText, type FleetData } from "./fleetData";

type Owned = Pick<Model["PaperView"], "lorry" | "driver">;

export function ownerText({ lorry, driver }: Owned): string {
  return lorry?.plate ?? driver?.label ?? t("Whole fleet");
}

/** As `OwnerField` gives it. */
export function ownerValue({ lorry, driver }: Owned): string {
  return lorry ? `lorry:${lorry.plate}` : `driver:${driver?.code}`;
}

export function ownerOf(values: Values): { lorry?: string; driver?: string } {
  const [kind, ...name] = values.text("owner").split(":");
  return kind === "lorry" || kind === "driver" ? { [kind]: name.join(":") } : {};
}

export function OwnerField(props: { fleet: FleetData; of: Owned | null; orFleet?: boolean }) {
  const { fleet, of, orFleet } = props;
  const id = useId();
  const option = (value: string, label: string, chosen: boolean) => (
    <option key={value} value={value} {...{ defaultSelected: chosen }}>
      {label}
    </option>
  );
  return (
    <div class="field">
      <label for={id}>{t("Lorry or driver")}</label>
      <select id={id} name="owner" required>
        <option value="">{t("Choose…")}</option>
        {orFleet && option("fleet", t("Whole fleet"), Boolean(of && !of.lorry && !of.driver))}
        <optgroup label={t("Lorries")}>
          {fleet.lorries
            .filter((one) => one.active || one.id === of?.lorry?.id)
            .map((one) => option(`lorry:${one.plate}`, one.plate, one.id === of?.lorry?.id))}
        </optgroup>
        <optgroup label={t("Drivers")}>
          {fleet.drivers
            .filter((one) => one.active || one.id === of?.driver?.id)
            .map((one) => option(`driver:${one.code}`, driverText(one), one.id === of?.driver?.id))}
        </optgroup>
      </select>
    </div>
  );
}
