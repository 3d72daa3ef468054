import { t } from "../shared/language";
import type { PageEntry } from "../shared/pages";
import { PLANNERS, STAFF } from "../shared/roles";

const menu = { label: () => t("Bills"), icon: "bill", place: 60 } as const;
const invoices = () => import("./Invoices");
const statement = () => import("./Statement");

export const pages: PageEntry[] = [
  { path: "/bills", roles: STAFF, menu, load: () => import("./ToBill") },
  { path: "/bills", roles: ["customer"], menu, load: invoices },
  {
    path: "/bills",
    roles: ["subcontractor"],
    menu: { ...menu, label: () => t("Statement"), place: 95 },
    load: statement,
  },
  { path: "/bills/customers/:id", roles: STAFF, load: () => import("./CustomerJobs") },
  { path: "/bills/invoices", roles: STAFF, load: invoices },
  { path: "/bills/invoices/:id", roles: [...STAFF, "customer"], load: () => import("./Invoice") },
  { path: "/bills/statements", roles: PLANNERS, load: () => import("./Statements") },
  { path: "/bills/statements/:id", roles: PLANNERS, load: statement },
  { path: "/bills/rates", roles: STAFF, load: () => import("./Rates") },
  { path: "/bills/repricing", roles: PLANNERS, load: () => import("./Repricing") },
  { path: "/bills/terms", roles: PLANNERS, load: () => import("./Terms") },
];
