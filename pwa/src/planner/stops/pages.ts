import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  { path: "/board/stops", roles: PLANNERS, load: () => import("./Stops") },
];
