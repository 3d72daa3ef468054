import { t } from "../../shared/language";
import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  {
    path: "/settings/:tab?",
    roles: PLANNERS,
    load: () => import("./Settings"),
    menu: { label: () => t("Settings"), icon: "settings", place: 90 },
  },
];
