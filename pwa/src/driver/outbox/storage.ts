/** What the phone keeps. The service worker uses it too, so nothing here touches the page. */

import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { components } from "../../shared/openapi";

type Model = components["schemas"];

export type Job = Model["JobView"] & {
  /** The hold that it had when it was finished or given back, for an undo with no signal. */
  lastHold?: Model["HoldView"] | null;
};

export type Checks = Model["MyChecks"];

export type Report =
  | { kind: "events"; body: Model["EventForm"] }
  | { kind: "seen"; body: Model["NewsSeenForm"] }
  | { kind: "position"; body: Model["PositionForm"] }
  // Bytes, since Safari has lost Blobs kept in IndexedDB.
  | { kind: "photos"; body: { kind: Model["PhotoKind"]; seal?: string }; bytes: ArrayBuffer }
  | LorryReport;

/** About a lorry, and not one job. Its entry has the plate as its `ref`, and no `jobId`. */
export type LorryReport =
  | { kind: "checks"; body: Model["CheckForm"] }
  | { kind: "defects"; body: Model["DefectReport"] }
  | { kind: "defect-photos"; body: { defect: string }; bytes: ArrayBuffer };

/** One thing to tell the server. It holds all that is needed to send it. */
export type Entry = Report & {
  /** A release must go on sending every earlier format, and leaves a later one alone. */
  format: number;
  id: string;
  /** A user's id, or a link's path. */
  owner: number | string;
  path: string;
  jobId?: number;
  ref: string;
  place: number;
  /** The server's reason for not taking it. */
  refusal?: string;
  /** It stays after the server has it: a photo for its ticket, a lorry's report until a fetch. */
  sent?: boolean;
};
export type Owner = Entry["owner"];

export const ENTRY_FORMAT = 1;
/** The latest. An app from before the daily checks could not send it, so it leaves it alone. */
export const LORRY_FORMAT = 2;

interface Stores extends DBSchema {
  outbox: { key: string; value: Entry };
  /** A driver's `Checks` are here too, which needs no new version of the database. */
  jobs: { key: Owner | ["checks", Owner]; value: Job[] | Checks | null };
}
type Database = IDBPDatabase<Stores>;

const NAME = "cloe-jobs";
/** Only ever add to the end. The database's version is the number of steps that it has had. */
const MIGRATIONS: ((database: Database) => void)[] = [
  (database) => {
    database.createObjectStore("outbox", { keyPath: "id" });
    database.createObjectStore("jobs");
  },
];

let opened: Promise<Database> | undefined;

function open(version?: number): Promise<Database> {
  return openDB<Stores>(NAME, version, {
    upgrade(database, from) {
      for (const migrate of MIGRATIONS.slice(from)) migrate(database);
    },
    blocking(_current, _wanted, event) {
      (event.target as IDBDatabase).close();
      opened = undefined;
    },
  }).catch((error) => {
    // A newer release got here first, in another tab.
    if (version && error.name === "VersionError") return open();
    throw error;
  });
}

/** An iPhone drops the connection in the background, so a failure gets one more try. */
async function withDatabase<T>(work: (database: Database) => Promise<T>): Promise<T> {
  try {
    opened ??= open(MIGRATIONS.length);
    return await work(await opened);
  } catch {
    opened = open(MIGRATIONS.length);
    return work(await opened);
  }
}

export async function storedEntries(): Promise<Entry[]> {
  const entries = await withDatabase((database) => database.getAll("outbox"));
  return entries.filter(({ format }) => format <= LORRY_FORMAT).sort((a, b) => a.place - b.place);
}

export function storedEntry({ id }: Pick<Entry, "id">): Promise<Entry | undefined> {
  return withDatabase((database) => database.get("outbox", id));
}

/** Resolves once it is on the disk. */
export function keepEntry(entry: Entry): Promise<unknown> {
  return withDatabase((database) => {
    const { store, done } = database.transaction("outbox", "readwrite", { durability: "strict" });
    return Promise.all([store.put(entry), done]);
  });
}

export function dropEntry({ id }: Entry): Promise<void> {
  return withDatabase((database) => database.delete("outbox", id));
}

export function storedJobs(owner: Owner): Promise<Job[] | undefined> {
  return withDatabase((database) => database.get("jobs", owner) as Promise<Job[] | undefined>);
}

export function keepJobs(owner: Owner, update: (old: Job[]) => Job[]): Promise<void> {
  return withDatabase(async (database) => {
    const { store, done } = database.transaction("jobs", "readwrite");
    const old = ((await store.get(owner)) ?? []) as Job[];
    const jobs = update(old).map((job) => withLastHold(job, old));
    await Promise.all([store.put(jobs, owner), done]);
  });
}

export function storedChecks(owner: Owner): Promise<Checks | null | undefined> {
  return withDatabase((database) => database.get("jobs", ["checks", owner]) as Promise<Checks>);
}

export function keepChecks(owner: Owner, checks: Checks | null): Promise<unknown> {
  return withDatabase((database) => database.put("jobs", checks, ["checks", owner]));
}

/** A phone that is signed out shows no addresses. Its outbox stays. */
export function forgetJobs(): Promise<void> {
  return withDatabase((database) => database.delete("jobs", IDBKeyRange.bound(0, Infinity)));
}

export function withLastHold(fresh: Job, old: Job[]): Job {
  const before = old.find(({ id }) => id === fresh.id);
  const closed = fresh.status === "done" || fresh.status === "declined";
  return closed ? { ...fresh, lastHold: before?.hold ?? before?.lastHold } : fresh;
}
