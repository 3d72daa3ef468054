import type { ComponentType } from "preact";
import type { Role } from "./session";
import type { IconName } from "./ui/Icon";

/** Each part of the app lists its screens in a `pages.ts`, and is loaded only when opened. */
export interface PageEntry {
  /** Its parameters, as in `/jobs/:id`, are the screen's props. */
  path: string;
  roles: readonly Role[] | "anyone";
  load: () => Promise<{ default: ComponentType<never> }>;
  /** A role's first item is its home. */
  menu?: { label: () => string; icon: IconName; place: number };
  /** Drawn without the menu, as a page for anyone is. */
  bare?: boolean;
  /** A driver's first load has this screen's Chinese. `catalogue.ts` must list its file. */
  forDrivers?: boolean;
}

const lists = import.meta.glob<PageEntry[]>(["../*/**/pages.ts", "!../shared/**"], {
  eager: true,
  import: "pages",
});
// A fixed path must be tried before one with a parameter in the same place.
const all = Object.values(lists)
  .flat()
  .sort((a, b) => a.path.split(":").length - b.path.split(":").length);

export function pagesFor(role: Role | undefined): PageEntry[] {
  return all.filter(({ roles }) => roles === "anyone" || (role && roles.includes(role)));
}

export function menuFor(role: Role) {
  return pagesFor(role)
    .flatMap(({ path, menu }) => (menu ? [{ ...menu, path: path.replace(/\/[:*].*/, "") }] : []))
    .sort((a, b) => a.place - b.place);
}

export function homeOf(role: Role): string {
  return menuFor(role)[0]?.path ?? "/account";
}
