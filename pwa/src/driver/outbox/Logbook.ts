/** One holder's jobs and outbox. Every action is written to the phone first, and sent after. */

import { ApiError, type Model, newId, online, signOuts } from "../../shared/api";
import { hints } from "../../shared/hints";
import { language, t } from "../../shared/language";
import { sendInBackground } from "../../shared/serviceWorker";
import { me } from "../../shared/session";
import { Store } from "../../shared/store";
import { now } from "../../shared/time";
import {
  type Answer,
  caller,
  deliver,
  fetchJobs,
  inSendingOrder,
  isWaiting,
  post,
} from "./exchange";
import {
  dropEntry,
  ENTRY_FORMAT,
  type Entry,
  type Job,
  keepEntry,
  type Owner,
  type Report,
  storedEntries,
  storedJobs,
} from "./storage";

const RETRY_MS = 10_000;
const logbooks = new Map<Owner, Logbook>();

export function logbookOf(owner: Owner): Logbook {
  const logbook = logbooks.get(owner) ?? new Logbook(owner);
  logbooks.set(owner, logbook);
  return logbook;
}

/** One run at a time. A call made during a run brings one more. */
function inTurn(work: () => Promise<void>): () => Promise<void> {
  let last = Promise.resolve();
  let queued = false;
  return () => {
    if (!queued) {
      queued = true;
      last = last.then(() => {
        queued = false;
        return work().catch(console.error);
      });
    }
    return last;
  };
}

export class Logbook {
  readonly state = new Store<{ jobs?: Job[]; entries: Entry[]; error?: ApiError }>({ entries: [] });
  readonly opened: Promise<void>;
  /** The last jobs fetched could not be stored, so the stored ones may lack a hold. */
  private unkept = false;

  constructor(private owner: Owner) {
    this.opened = this.load();
    void this.opened.then(this.sync);
    hints.listen(({ topic }) => (topic === null || topic === "jobs") && this.sync());
    // The service worker may have stored a hold meanwhile, and a weak signal makes a sync slow.
    hints.listen(({ topic }) => topic === null && this.load());
    language.listen(this.sync);
    setInterval(() => this.state.value.entries.some(isWaiting) && this.sync(), RETRY_MS);
  }

  report(job: Job, event: Omit<Model["EventForm"], "id" | "at">, notBefore = 0): Promise<void> {
    const id = newId();
    const at = new Date(Math.max(now(), notBefore)).toISOString();
    return this.add(job, id, { kind: "events", body: { ...event, id, at } });
  }

  undo(job: Job, undoes: string): Promise<void> {
    return this.report(job, { type: "undo", undoes });
  }

  /** It acknowledges a hold too. */
  async markSeen(job: Job): Promise<void> {
    const { news, hold, changed_at } = job;
    const unseen = news || hold?.acknowledged === false;
    if (unseen && changed_at) await this.add(job, newId(), { kind: "seen", body: { changed_at } });
  }

  async addPhoto(job: Job, kind: Model["PhotoKind"], picture: Blob): Promise<void> {
    await this.add(job, newId(), {
      kind: "photos",
      body: { kind },
      bytes: await picture.arrayBuffer(),
    });
  }

  async retry(entry: Entry): Promise<void> {
    await keepEntry({ ...entry, refusal: undefined });
    await this.load();
    await this.sync();
  }

  async discard(entry: Entry): Promise<void> {
    await dropEntry(entry);
    await this.load();
  }

  /** Taps first. Photos have a turn of their own, so that a slow upload holds up no tap. */
  sync = inTurn(async () => {
    if (!this.isOpen()) return;
    await this.send((entry) => entry.kind !== "photos");
    const fetched = await fetchJobs(this.owner);
    const { status, data, error } = this.notice(fetched);
    if (data) this.unkept = !fetched.kept;
    const offline = t("No connection. Check your signal and try again.");
    const fault = new ApiError(status, error?.code ?? "offline", error?.message ?? offline);
    this.change({ error: data ? undefined : fault, ...(data && { jobs: data }) });
    await this.load();
    if (status) void this.sendPhotos();
    for (const entry of this.state.value.entries) {
      if (entry.sent && data?.every(({ id }) => id !== entry.jobId)) await dropEntry(entry);
    }
  });

  private sendPhotos = inTurn(() => this.send((entry) => entry.kind === "photos"));

  private load = inTurn(async () => {
    // In this order, an entry delivered between the two reads is in one or the other.
    const entries = (await storedEntries()).filter(({ owner }) => owner === this.owner);
    const jobs = await storedJobs(this.owner);
    this.change({ entries, ...(jobs && !this.unkept && { jobs }) });
  });

  private async send(isWanted: (entry: Entry) => boolean): Promise<void> {
    caller.language = language.value;
    // One that fails stays where it is, and the next is tried all the same.
    for (const entry of inSendingOrder(this.state.value.entries.filter(isWanted))) {
      if (!this.isOpen()) return;
      this.notice(await deliver(entry));
      await this.load();
    }
  }

  private async add(job: Job, id: string, report: Report): Promise<void> {
    const { owner } = this;
    const entry: Entry = {
      ...report,
      format: ENTRY_FORMAT,
      id,
      owner,
      path: typeof owner === "string" ? owner : `/api/v1/jobs/${job.id}`,
      jobId: job.id,
      ref: job.ref,
      place: (this.state.value.entries.at(-1)?.place ?? 0) + 1,
    };
    try {
      await keepEntry(entry);
    } catch {
      if ((await post(entry)).saved) return this.sync();
      const text = t("Not saved: this phone's storage is full or blocked, and there is no signal.");
      throw new ApiError(0, "no-storage", text);
    }
    await this.load();
    void this.sync();
    void sendInBackground();
  }

  private isOpen(): boolean {
    return typeof this.owner === "string" || this.owner === me()?.id;
  }

  private notice<T>(answer: Answer<T>): Answer<T> {
    online.set(answer.status > 0);
    const wrongUser = ["signed-out", "other-user"].includes(answer.error?.code ?? "");
    if (wrongUser) signOuts.set(signOuts.value + 1);
    return answer;
  }

  private change(changes: Partial<Logbook["state"]["value"]>): void {
    this.state.set({ ...this.state.value, ...changes });
  }
}
