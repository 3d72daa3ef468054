import type { PageEntry } from "../../shared/pages";
import { STAFF } from "../../shared/roles";

export const pages: PageEntry[] = [
  { path: "/bills/month-end", roles: STAFF, load: () => import("./MonthEnd") },
];
