import { t } from "../shared/language";
import type { PageEntry } from "../shared/pages";
import { STAFF } from "../shared/roles";
import type { Role } from "../shared/session";

const ORDERING: Role[] = [...STAFF, "customer"];

export const pages: PageEntry[] = [
  {
    path: "/orders",
    roles: STAFF,
    load: () => import("./Orders"),
    menu: { label: () => t("Orders"), icon: "list", place: 20 },
  },
  { path: "/orders/new", roles: ORDERING, load: () => import("./NewOrder") },
  { path: "/orders/free", roles: STAFF, load: () => import("./Free") },
  { path: "/orders/classes", roles: ORDERING, load: () => import("./Classes") },
  { path: "/orders/:id", roles: ORDERING, load: () => import("./OrderPage") },
  { path: "/orders/:id/change", roles: ORDERING, load: () => import("./ChangeOrder") },
  {
    path: "/customers",
    roles: STAFF,
    load: () => import("./Customers"),
    menu: { label: () => t("Customers"), icon: "people", place: 50 },
  },
  { path: "/customers/terms", roles: STAFF, load: () => import("./Terms") },
  { path: "/customers/:id", roles: STAFF, load: () => import("./CustomerPage") },
];
