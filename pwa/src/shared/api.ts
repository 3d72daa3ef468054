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

/** Fetches from our server. Anything but its own yes is thrown as an ApiError. */
export async function send(request: Request): Promise<Response> {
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
