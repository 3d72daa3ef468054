/** Talking to the server. An entry leaves the outbox only on the server's own word. */

import {
  type Checks,
  dropEntry,
  type Entry,
  type Job,
  keepChecks,
  keepEntry,
  keepJobs,
  type Owner,
  storedEntry,
} from "./storage";

/** `status` is 0 when no answer came from our server. */
export interface Answer<T = unknown> {
  status: number;
  data?: T;
  error?: { code: string; message: string };
}

const PATIENCE_MS = 20_000;
const PHOTO_PATIENCE_MS = 180_000;
const PASSING = [0, 401, 403, 408, 429];

export const caller = { language: "en" };

export async function ask<T>(path: string, owner?: Owner, body?: object): Promise<Answer<T>> {
  const upload = body instanceof FormData;
  const headers = new Headers({ "X-Requested-With": "cloe", "Accept-Language": caller.language });
  // The cookie may have changed hands since the tap. The server refuses it if so.
  if (typeof owner === "number") headers.set("X-On-Behalf-Of", String(owner));
  if (body && !upload) headers.set("Content-Type", "application/json");
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), upload ? PHOTO_PATIENCE_MS : PATIENCE_MS);
  try {
    const response = await fetch(path, {
      method: body ? "POST" : "GET",
      body: upload ? body : JSON.stringify(body),
      headers,
      redirect: "error",
      signal: stop.signal,
    });
    if (response.status === 204) return { status: 204 };
    const data = await response.json();
    if (response.ok) return { status: response.status, data };
    return data.error.code ? { status: response.status, error: data.error } : { status: 0 };
  } catch {
    // No signal, or a captive portal's page.
    return { status: 0 };
  } finally {
    clearTimeout(timer);
  }
}

export function isWaiting(entry: Entry): boolean {
  return !entry.sent && !entry.refusal;
}

export const isPhoto = (entry: Entry) => "bytes" in entry;

/** An undo goes before what it undoes, so that a wrong tap never reaches the customer. */
export function inSendingOrder(entries: Entry[]): Entry[] {
  const rank = (entry: Entry) =>
    isPhoto(entry) ? 2 : Number(entry.kind !== "events" || entry.body.type !== "undo");
  return entries.filter(isWaiting).sort((a, b) => rank(a) - rank(b));
}

export async function post(entry: Entry): Promise<Answer<Job> & { saved: boolean }> {
  const path = `${entry.path}/${entry.kind}`;
  if (isPhoto(entry)) {
    const form = new FormData();
    if (entry.kind === "photos") form.set("id", entry.id);
    for (const [name, value] of Object.entries(entry.body)) form.set(name, value);
    form.set("file", new Blob([entry.bytes]), "photo");
    const answer = await ask<Job>(path, entry.owner, form);
    return { ...answer, saved: answer.status === 204 };
  }
  const answer = await ask<Job>(path, entry.owner, entry.body);
  if (!entry.jobId) return { ...answer, saved: answer.status === 204 };
  // The job need not list this event: it may have been moved to another lorry since the first try.
  return { ...answer, saved: answer.data?.id === entry.jobId && "events" in answer.data };
}

/** The page and the service worker both send. Taking turns, they upload a photo only once. */
export async function deliver(entry: Entry): Promise<Answer> {
  const ifStillWaiting = async () => {
    const stored = await storedEntry(entry);
    // The server would refuse a photo that came before its defect.
    const defect = entry.kind === "defect-photos" && (await storedEntry({ id: entry.body.defect }));
    const ready = stored && isWaiting(stored) && (!defect || defect.sent);
    return ready ? handOver(stored) : { status: 204 };
  };
  return await (navigator.locks?.request(entry.id, ifStillWaiting) ?? ifStillWaiting());
}

async function handOver(entry: Entry): Promise<Answer> {
  const answer = await post(entry);
  const { saved, status, data, error } = answer;
  if (saved && data) {
    await keepJobs(entry.owner, (jobs) => jobs.map((job) => (job.id === data.id ? data : job)));
    await dropEntry(entry);
  } else if (saved) {
    await keepEntry({ ...entry, sent: true });
  } else if (error && status < 500 && !PASSING.includes(status)) {
    await keepEntry({ ...entry, refusal: error.message });
  }
  return answer;
}

type Fetched = Answer<Job[]> & { checks?: Checks | null; kept?: boolean; user?: number };

/** Fetches a link's job, or a user's jobs, and stores them. The service worker names no user. */
export async function fetchJobs(owner?: Owner): Promise<Fetched> {
  const keep = (whose: Owner, jobs: Job[]) =>
    keepJobs(whose, () => jobs).then(
      () => true,
      () => false,
    );
  if (typeof owner === "string") {
    const { data, ...answer } = await ask<Job>(owner);
    if (answer.status === 404) await keepJobs(owner, () => []);
    if (!data?.events) return answer.error ? answer : { status: 0 };
    return { ...answer, data: [data], kept: await keep(owner, [data]) };
  }
  type Schedule = { user_id: number; jobs: Job[]; checks?: Checks | null };
  const { data, ...answer } = await ask<Schedule>("/api/v1/my/schedule", owner);
  if (!data?.jobs) return answer.error ? answer : { status: 0 };
  const kept = await keep(data.user_id, data.jobs);
  await keepChecks(data.user_id, data.checks ?? null).catch(console.error);
  const jobs = data.jobs.flatMap(({ id, changed_at, received }) =>
    received ? [] : { id, changed_at },
  );
  if (jobs.length) await ask("/api/v1/my/receipts", data.user_id, { jobs });
  return { ...answer, data: data.jobs, checks: data.checks, kept, user: data.user_id };
}
