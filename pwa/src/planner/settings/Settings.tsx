import type { ComponentType } from "preact";
import { t } from "../../shared/language";
import { hasRole } from "../../shared/session";
import { Checklist } from "../checks/Checklist";
import { TabbedScreen } from "../fleet/TabbedScreen";
import { Company } from "./Company";
import { Planning } from "./Planning";
import { Privacy } from "./Privacy";
import { Trail } from "./Trail";
import { Users } from "./Users";
import { Zones } from "./Zones";
import "./settings.css";

export default function Settings({ tab }: { tab?: string }) {
  const all: [path: string, label: string, screen: ComponentType][] = [
    ["/settings", t("Company"), Company],
    ["/settings/zones", t("Zones"), Zones],
    ["/settings/planning", t("Planning"), Planning],
    ["/settings/checks", t("Daily checks"), Checklist],
    ["/settings/users", t("Users"), Users],
    ["/settings/audit", t("Audit trail"), Trail],
    ["/settings/privacy", t("Privacy"), Privacy],
  ];
  const forAdmins: ComponentType[] = [Users, Privacy];
  const screens = all.filter(([, , screen]) => !forAdmins.includes(screen) || hasRole(["admin"]));
  const Screen = screens.find(([path]) => path === `/settings/${tab}`)?.[2] ?? Company;
  return (
    <TabbedScreen title={t("Settings")} tabs={screens.map(([path, label]) => [path, label])}>
      <Screen />
    </TabbedScreen>
  );
}
