import { t } from "../../shared/language";
import type { PageEntry } from "../../shared/pages";
import { STAFF } from "../../shared/roles";

export const pages: PageEntry[] = [
  {
    path: "/sheets",
    roles: STAFF,
    load: () => import("./Sheets"),
    menu: { label: () => t("Spreadsheets"), icon: "sheet", place: 80 },
  },
];
