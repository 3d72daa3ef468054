import { t } from "./language";
import type { Role } from "./session";

export const PLANNERS: Role[] = ["admin", "planner"];
export const STAFF: Role[] = [...PLANNERS, "sales"];
export const ROLES: Role[] = [...STAFF, "driver", "customer", "subcontractor"];

export function roleName(role: Role): string {
  return {
    admin: t("Admin"),
    planner: t("Planner"),
    sales: t("Sales"),
    driver: t("Driver"),
    customer: t("Customer"),
    subcontractor: t("Subcontractor"),
  }[role];
}
