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

async function exchange(request: Request): Promise<Response> {
  request.headers.set("X-Requested-With", "cloe");
  request.headers.set("Accept-Language", language.value);
  const response = await fetch(request).catch(() => null);
  // A captive portal or a proxy answers with a page of its own.
  const foreign = !response || response.headers.get("Content-Type")?.includes("text/html");
  if (response?.ok && (response.status === 204 || !foreign)) {
    online.set(true);
    return response;
  }
  const error = (await response?.json().catch(() => null))?.error;
  online.set(Boolean(error));
  if (!response || !error) {
    throw new ApiError(0, "offline", t("No connection. Check your signal and try again."));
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
