import createClient from "openapi-fetch";
import { language, t } from "./language";
import type { components, paths } from "./openapi";
import { Store } from "./store";

export type Model = components["schemas"];

export class ApiError extends Error {
  constructor(
    /** 0 when no answer came from our server. */
    readonly status: number,
    readonly code: string,
    message: string,
    readonly fields: Record<string, string> = {},
  ) {
    super(message);
  }
}

export const online = new Store(navigator.onLine);
/** Counts the answers that said "sign in". */
export const signOuts = new Store(0);
addEventListener("offline", () => online.set(false));

const ASK = "X-Ask-Before-Holds";
/** Only the office is asked. A driver's report must be saved whatever it stops. */
export const asksBeforeHolds = new Store(false);
/** The headers of a write whose screen has already said what it puts on hold. */
export const HOLDS_SHOWN = { [ASK]: "0" };
/** The code of the error that ends a write when its user chose to go back. It is no fault. */
export const WENT_BACK = "went-back";

/**
 * Fetches from our server. Anything but its own yes is thrown as an ApiError.
 * A write that would put a job on hold is saved only once its user agrees.
 */
export async function send(request: Request): Promise<Response> {
  const asks = asksBeforeHolds.value && request.method !== "GET" && !request.headers.has(ASK);
  request.headers.delete(ASK);
  if (!asks) return exchange(request);
  const asking = request.clone();
  asking.headers.set(ASK, "1");
  try {
    return await exchange(asking);
  } catch (error) {
    if (!(error instanceof ApiError && error.code === "would-hold")) throw error;
    const dialog = await import("./ui/AskBeforeHolds");
    if (await dialog.askBeforeHolds(error.message)) return exchange(request);
    throw new ApiError(error.status, WENT_BACK, t("Nothing was saved."));
  }
}

const PATIENCE_MS = 20_000;
// As long as deploy/nginx.conf waits.
const LONG_PATIENCE_MS = 660_000;
/** Files and reports, and sums over a period's bills. */
const LONG =
  /\/(sheets?|files|download|reports|invoices|unbilled-jobs|statements|accounts|repricing|merge|timesheet|excess|erasures|retention)\b/;
/** Uploads, planning, and changes that reach many jobs at once. */
const LONG_WRITE =
  /\/(photos|scan|days|previews|repeat|hires|stops|time-off|loose-ends|settings|closed-days|holidays|(hong-kong-)?zones|travel-times|required-papers)\b/;
/** Sent as writes, though no record changes. */
const SAVES_NOTHING = /(estimates|-doubts|\/preview|session)$/;

/** The whole answer, or null if the connection fails or stays silent for too long. */
async function fetchWhole(request: Request, path: string): Promise<Response | null> {
  const long = LONG.test(path) || (request.method !== "GET" && LONG_WRITE.test(path));
  const stop = new AbortController();
  const wait = (ms: number) => setTimeout(() => stop.abort(), ms);
  let timer = wait(long ? LONG_PATIENCE_MS : PATIENCE_MS);
  try {
    const response = await fetch(request, { signal: stop.signal });
    // A body may be slow for as long as it keeps coming.
    const body = response.clone().body?.getReader();
    do {
      clearTimeout(timer);
      timer = wait(PATIENCE_MS);
    } while (body && !(await body.read()).done);
    return response;
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

/** A write that left this device may have arrived, though its answer did not. */
function unansweredText({ method, headers }: Request, path: string, left: boolean): string {
  if (!left || method === "GET" || SAVES_NOTHING.test(path)) {
    return t("No connection. Check your signal and try again.");
  }
  return method === "POST" && !headers.has("Idempotency-Key")
    ? t("No connection, so this may or may not have been saved. Check before you send it again.")
    : t("No connection, so this may or may not have been saved. It is safe to send it again.");
}

async function exchange(request: Request): Promise<Response> {
  request.headers.set("X-Requested-With", "cloe");
  request.headers.set("Accept-Language", language.value);
  const path = new URL(request.url).pathname;
  const left = navigator.onLine;
  const response = await fetchWhole(request, path);
  // A captive portal or a proxy answers with a page of its own.
  const foreign = !response || response.headers.get("Content-Type")?.includes("text/html");
  if (response?.ok && (response.status === 204 || !foreign)) {
    online.set(true);
    return response;
  }
  const error = (await response?.json().catch(() => null))?.error;
  online.set(Boolean(error));
  if (!response || !error) {
    throw new ApiError(0, "offline", unansweredText(request, path, left));
  }
  if (error.code === "signed-out") signOuts.set(signOuts.value + 1);
  throw new ApiError(response.status, error.code, error.message, error.fields);
}

export const api = createClient<paths>({ baseUrl: location.origin, fetch: send });

/** The body of an answer: `await read(api.GET("/api/v1/session"))`. */
export async function read<T>(answer: Promise<{ data?: T }>): Promise<T> {
  return (await answer).data as T;
}

export async function readAll<T>(
  page: (cursor?: string) => Promise<{ data?: { items: T[]; next: string | null } }>,
): Promise<T[]> {
  const all: T[] = [];
  let cursor: string | undefined;
  do {
    const { items, next } = await read(page(cursor));
    all.push(...items);
    cursor = next ?? undefined;
  } while (cursor);
  return all;
}

export function asApiError(error: unknown): ApiError {
  if (error instanceof ApiError) return error;
  console.error(error);
  return new ApiError(0, "app-error", t("Something went wrong. Reload the page and try again."));
}

/** `crypto.randomUUID` is missing on plain HTTP. */
export function newId(): string {
  return "10000000-1000-4000-8000-100000000000".replace(/[018]/g, (digit) => {
    const random = (crypto.getRandomValues(new Uint8Array(1))[0] ?? 0) & 15;
    return (digit === "8" ? 8 + (random & 3) : random).toString(16);
  });
}
