import type { PageEntry } from "../../shared/pages";
import { PLANNERS } from "../../shared/roles";

export const pages: PageEntry[] = [
  { path: "/fleet/checks/register", roles: PLANNERS, load: () => import("./Register") },
];
