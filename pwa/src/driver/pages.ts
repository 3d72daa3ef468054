import { t } from "../shared/language";
import type { PageEntry } from "../shared/pages";

const jobs: Omit<PageEntry, "path"> = {
  roles: ["driver", "subcontractor"],
  load: async () => {
    const screen = await import("./Jobs");
    await screen.readStoredJobs();
    return screen;
  },
  forDrivers: true,
};

export const pages: PageEntry[] = [
  { ...jobs, path: "/jobs", menu: { label: () => t("Jobs"), icon: "lorry", place: 90 } },
  { ...jobs, path: "/jobs/:id" },
  { path: "/pair", roles: "anyone", load: () => import("./Pair"), forDrivers: true },
];
