import { t } from "../shared/language";
import type { PageEntry } from "../shared/pages";
import { PLANNERS } from "../shared/roles";

export const pages: PageEntry[] = [
  {
    path: "/reports/:name?",
    roles: PLANNERS,
    menu: { label: () => t("Reports"), icon: "chart", place: 70 },
    load: () => import("./Reports"),
  },
];
