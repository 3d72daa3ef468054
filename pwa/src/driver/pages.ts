import { t } from "../shared/language";
import type { PageEntry } from "../shared/pages";

const roles = ["driver", "subcontractor"] as const;
const load = () => import("./Jobs");

export const pages: PageEntry[] = [
  { path: "/jobs", roles, load, menu: { label: () => t("Jobs"), icon: "lorry", place: 90 } },
  { path: "/jobs/:id", roles, load },
  { path: "/pair", roles: "anyone", load: () => import("./Pair") },
];
