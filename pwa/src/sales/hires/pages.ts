import type { PageEntry } from "../../shared/pages";
import { STAFF } from "../../shared/roles";
import type { Role } from "../../shared/session";

const ORDERING: Role[] = [...STAFF, "customer"];

export const pages: PageEntry[] = [
  { path: "/hires/:id", roles: ORDERING, load: () => import("./HirePage") },
  { path: "/hires/:id/change", roles: ORDERING, load: () => import("./ChangeHire") },
];
