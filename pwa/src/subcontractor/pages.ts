import { t } from "../shared/language";
import type { PageEntry } from "../shared/pages";

export const pages: PageEntry[] = [
  {
    path: "/offers",
    roles: ["subcontractor"],
    load: () => import("./Offers"),
    menu: { label: () => t("Offers"), icon: "handOver", place: 1 },
  },
  { path: "/offer/:token", roles: "anyone", load: () => import("./OfferLink") },
];
