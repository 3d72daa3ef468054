import { t } from "../../shared/language";
import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  {
    path: "/board",
    roles: PLANNERS,
    load: () => import("./Board"),
    menu: { label: () => t("Board"), icon: "board", place: 10 },
  },
  { path: "/board/sheet", roles: PLANNERS, load: () => import("./DaySheet") },
];
