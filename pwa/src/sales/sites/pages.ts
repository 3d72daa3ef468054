import { t } from "../../shared/language";
import type { PageEntry } from "../../shared/pages";

export const pages: PageEntry[] = [
  {
    path: "/sites",
    roles: ["customer"],
    load: () => import("./SiteBook"),
    menu: { label: () => t("Sites"), icon: "navigate", place: 30 },
  },
];
