import { t } from "../shared/language";
import type { PageEntry } from "../shared/pages";

export const pages: PageEntry[] = [
  { path: "/track/:token", roles: "anyone", load: () => import("./Track") },
  {
    path: "/orders",
    roles: ["customer"],
    load: () => import("./MyOrders"),
    menu: { label: () => t("Orders"), icon: "list", place: 20 },
  },
];
