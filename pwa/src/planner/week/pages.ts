import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  { path: "/board/week", roles: PLANNERS, load: () => import("./Week") },
];
