import type { PageEntry } from "../../shared/pages";
import { STAFF } from "../../shared/roles";

export const pages: PageEntry[] = [
  { path: "/bills/accounts", roles: STAFF, load: () => import("./Accounts") },
  { path: "/bills/accounts/:id", roles: STAFF, load: () => import("./Account") },
  { path: "/bills/statement", roles: ["customer"], load: () => import("./OwnStatement") },
];
