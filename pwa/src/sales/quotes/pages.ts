import type { PageEntry } from "../../shared/pages";
import { STAFF } from "../../shared/roles";

export const pages: PageEntry[] = [
  { path: "/ask", roles: "anyone", load: () => import("./Ask") },
  { path: "/quote/:token", roles: "anyone", load: () => import("./QuoteLink") },
  { path: "/orders/quotes", roles: STAFF, load: () => import("./Quotes") },
  { path: "/orders/quotes/new", roles: STAFF, load: () => import("./NewQuote") },
  { path: "/orders/quotes/:id", roles: STAFF, load: () => import("./QuotePage") },
  { path: "/orders/quotes/:id/revise", roles: STAFF, load: () => import("./ReviseQuote") },
];
