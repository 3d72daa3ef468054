import { t } from "../../shared/language";
import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  {
    path: "/fleet/:tab?",
    roles: PLANNERS,
    load: () => import("./Fleet"),
    menu: { label: () => t("Fleet"), icon: "lorry", place: 40 },
  },
];
