import { t } from "../../shared/language";
import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  {
    path: "/subcontracting",
    roles: PLANNERS,
    load: () => import("./Excess"),
    menu: { label: () => t("Subcontracting"), icon: "handOver", place: 30 },
  },
  { path: "/subcontracting/pool", roles: PLANNERS, load: () => import("./Pool") },
  { path: "/subcontracting/settings", roles: PLANNERS, load: () => import("./Settings") },
];
