import type { PageEntry } from "../shared/pages";
import { ROLES } from "../shared/roles";

export const pages: PageEntry[] = [
  { path: "/account", roles: ROLES, load: () => import("./Account"), forDrivers: true },
  { path: "/set-up", roles: "anyone", load: () => import("./SetUp") },
  { path: "/reset-password", roles: "anyone", load: () => import("./ResetPassword") },
  { path: "/demo", roles: "anyone", load: () => import("./Demo") },
];
