import { t } from "../../shared/language";
import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  {
    path: "/phones",
    roles: PLANNERS,
    load: () => import("./Phones"),
    menu: { label: () => t("Phones"), icon: "phone", place: 55 },
  },
];
