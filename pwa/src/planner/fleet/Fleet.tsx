import { t } from "../../shared/language";
import { Loaded } from "../../shared/ui/Loaded";
import { Checks, useChecksInUse } from "../checks/Checks";
import { Drivers } from "./Drivers";
import { useFleet } from "./fleetData";
import { Lorries } from "./Lorries";
import { Papers } from "./papers/Papers";
import { Roster } from "./Roster";
import { TabbedScreen } from "./TabbedScreen";
import { TimeOff } from "./TimeOff";

const SCREENS = {
  drivers: Drivers,
  roster: Roster,
  "time-off": TimeOff,
  papers: Papers,
  checks: Checks,
};

export default function Fleet({ tab }: { tab?: string }) {
  const fleet = useFleet();
  const Screen = Object.entries(SCREENS).find(([name]) => name === tab)?.[1] ?? Lorries;
  const tabs: [string, string][] = [
    ["/fleet", t("Lorries")],
    ["/fleet/drivers", t("Drivers")],
    ["/fleet/roster", t("Roster")],
    ["/fleet/time-off", t("Time off")],
    ["/fleet/papers", t("Papers")],
  ];
  if (useChecksInUse() || tab === "checks") tabs.push(["/fleet/checks", t("Checks")]);
  return (
    <TabbedScreen title={t("Fleet")} tabs={tabs}>
      <Loaded live={fleet}>{(data) => <Screen fleet={data} />}</Loaded>
    </TabbedScreen>
  );
}
