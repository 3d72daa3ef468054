/** One holder's jobs and outbox. Every action is written to the phone first, and sent after. */

import { ApiError, type Model, newId, online, signOuts } from "../../shared/api";
import { hints } from "../../shared/hints";
import { language, t } from "../../shared/language";
import { sendInBackground } from "../../shared/serviceWorker";
import { me } from "../../shared/session";
import { Store } from "../../shared/store";
import { now } from "../../shared/time";
import { dropOthersWallets } from "../../shared/wallets";
import { filesOnPhone, keepFiles } from "../files/folder";
import {
  type Answer,
  caller,
  deliver,
  fetchJobs,
  inSendingOrder,
  isPhoto,
  isWaiting,
  post,
} from "./exchange";
import {
  type Checks,
  dropEntry,
  ENTRY_FORMAT,
  type Entry,
  type Job,
  keepEntry,
  LORRY_FORMAT,
  type LorryReport,
  type Owner,
  type Report,
  storedChecks,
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

interface State {
  jobs?: Job[];
  checks?: Checks | null;
  entries: Entry[];
  /** The digests of the jobs' files that are on the phone. */
  files?: string[];
  error?: ApiError;
}

export class Logbook {
  readonly state = new Store<State>({ entries: [] });
  readonly opened: Promise<void>;
  /** The last jobs fetched could not be stored, so the stored ones may lack a hold. */
  private unkept = false;

  constructor(readonly owner: Owner) {
    this.opened = this.load();
    void this.opened.then(this.sync);
    void this.noteFiles();
    hints.listen(({ topic }) => (topic === null || topic === "jobs") && this.sync());
    // The service worker may have stored a hold meanwhile, and a weak signal makes a sync slow.
    hints.listen(({ topic }) => topic === null && this.load());
    language.listen(this.sync);
    setInterval(() => this.state.value.entries.some(isWaiting) && this.sync(), RETRY_MS);
  }

  report(job: Job, event: Omit<Model["EventForm"], "id" | "at">, moment = now()): Promise<void> {
    const id = newId();
    const at = new Date(moment).toISOString();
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

  /** With a seal, it is a signature. Gives its id. */
  async addPhoto(job: Job, picture: Blob, seal?: Model["SignedView"]): Promise<string> {
    const id = newId();
    await this.add(job, id, {
      kind: "photos",
      body: seal ? { kind: "signature", seal: JSON.stringify(seal) } : { kind: "photo" },
      bytes: await picture.arrayBuffer(),
    });
    return id;
  }

  savePosition(job: Job, body: Model["PositionForm"]): Promise<void> {
    return this.add(job, newId(), { kind: "position", body });
  }

  reportOnLorry(plate: string, id: string, report: LorryReport): Promise<void> {
    return this.keep({ ...report, format: LORRY_FORMAT, id, path: "/api/v1/my", ref: plate });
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
    await this.send((entry) => !isPhoto(entry));
    // Only these are sure to be in the answer.
    const sent = this.state.value.entries.filter((entry) => entry.sent);
    const fetched = await fetchJobs(this.owner);
    const { status, data, error, checks } = this.notice(fetched);
    if (data) this.unkept = !fetched.kept;
    const offline = t("No connection. Check your signal and try again.");
    const fault = new ApiError(status, error?.code ?? "offline", error?.message ?? offline);
    this.change({ error: data ? undefined : fault, ...(data && { jobs: data, checks }) });
    await this.load();
    if (status) void this.sendPhotos();
    void (status ? this.fetchFiles() : this.noteFiles());
    for (const entry of sent) {
      if (data?.every(({ id }) => id !== entry.jobId)) await this.discard(entry);
    }
  });

  private sendPhotos = inTurn(() => this.send(isPhoto));

  private fetchFiles = inTurn(async () => {
    const { jobs } = this.state.value;
    if (!jobs || !this.isOpen()) return;
    await keepFiles(this.owner, jobs, this.noteFiles);
    // The holder may have signed out meanwhile.
    await dropOthersWallets();
  });

  private noteFiles = inTurn(async () => {
    const files = await filesOnPhone(this.owner);
    if (files.join() !== this.state.value.files?.join()) this.change({ files });
  });

  private load = inTurn(async () => {
    // In this order, an entry delivered between the two reads is in one or the other.
    const entries = (await storedEntries()).filter(({ owner }) => owner === this.owner);
    const jobs = await storedJobs(this.owner);
    const checks = await storedChecks(this.owner);
    this.change({ entries, ...(jobs && !this.unkept && { jobs, checks }) });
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

  private add(job: Job, id: string, report: Report): Promise<void> {
    const path = typeof this.owner === "string" ? this.owner : `/api/v1/jobs/${job.id}`;
    return this.keep({ ...report, format: ENTRY_FORMAT, id, path, jobId: job.id, ref: job.ref });
  }

  private async keep(report: Report & Omit<Entry, "owner" | "place">): Promise<void> {
    const place = (this.state.value.entries.at(-1)?.place ?? 0) + 1;
    const entry: Entry = { ...report, owner: this.owner, place };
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

  private notice<Given extends Answer>(answer: Given): Given {
    online.set(answer.status > 0);
    const wrongUser = ["signed-out", "other-user"].includes(answer.error?.code ?? "");
    if (wrongUser) signOuts.set(signOuts.value + 1);
    return answer;
  }

  private change(changes: Partial<State>): void {
    this.state.set({ ...this.state.value, ...changes });
  }
}
