/** The board's data, and what its parts share. */

import { useEffect, useMemo, useReducer, useRef } from "preact/hooks";
import { ApiError, api, type Model, read } from "../../shared/api";
import { hints, type Step, steps, type Topic } from "../../shared/hints";
import { t } from "../../shared/language";
import { toast } from "../../shared/ui/Toasts";
import { type Live, useLive } from "../../shared/useLive";

// The API describes its newer fields as optional, but always sends them.
export type Job = Model["BoardJob"] & { day: string };
export type Day = Omit<Model["BoardView"], "jobs" | "overnight" | "strip"> & {
  jobs: Job[];
  overnight: Job[];
  strip: Required<Model["BoardStrip"]>;
};
export type Lorry = Model["BoardLorry"];

const TOPICS: Topic[] = ["orders", "alerts", "fleet", "settings"];

export const onDay = (day: string) => ({ params: { path: { day } } });
export const onJob = (job: Job) => ({ params: { path: { order_id: job.id } } });

export function useBoard(day: string): Live<Day> {
  // Steps heard since the fetch on screen began, which it may lack.
  const heard = useRef<Step[]>([]);
  const [count, redraw] = useReducer<number, unknown>((count) => count + 1, 0);
  useEffect(() => steps.listen((step) => step && redraw(heard.current.push(step))), []);
  const load = async () => {
    const known = new Set(heard.current);
    const board = (await read(api.GET("/api/v1/days/{day}/board", onDay(day)))) as Day;
    return { board, known };
  };
  const { data, ...live } = useLive(load, [day], TOPICS);
  const shown = useMemo(() => {
    heard.current = heard.current.filter((step) => !data?.known.has(step));
    return data && withSteps(data.board, heard.current);
  }, [data, count]);
  return { ...live, data: shown };
}

function withSteps(board: Day, heard: Step[]): Day {
  const latest = new Map(heard.map((step) => [step.order_id, step.status]));
  const stepped = (job: Job) => ({ ...job, status: latest.get(job.id) ?? job.status });
  return { ...board, jobs: board.jobs.map(stepped), overnight: board.overnight.map(stepped) };
}

/** After our own change, there is no need to wait for the socket. */
export function refresh(): void {
  hints.set({ topic: "orders", date: null, own: true });
}

export async function moveJob(board: Day, job: Job, lorry_id: number): Promise<void> {
  const body = { version: board.version, lorry_id };
  await api.POST("/api/v1/orders/{order_id}/move", { ...onJob(job), body });
  const lorry = board.lorries.find(({ id }) => id === lorry_id)?.plate ?? "";
  toast(t("{ref} is now on {lorry}.", { ref: job.ref, lorry }));
}

export const adviceOn = (job: Job) => read(api.GET("/api/v1/orders/{order_id}/advice", onJob(job)));

export const isUnderWay = (job: Pick<Job, "status">) =>
  job.status === "en_route" || job.status === "on_site";
export const isWaiting = (job: Job) => job.status === "received";
export const isOut = (job: Job) => !job.lorry_id && !isWaiting(job);

/** The lorry's work of the days around, but for what is drawn as a job. */
export const carriedApartFrom = (lorry: Lorry, jobs: Job[]) =>
  lorry.carried.filter(({ label }) => !jobs.some(({ ref }) => ref === label));

export function jobsByLorry(jobs: Job[]): Map<number, Job[]> {
  const grouped = new Map<number, Job[]>();
  for (const job of jobs) {
    if (job.lorry_id) grouped.set(job.lorry_id, [...(grouped.get(job.lorry_id) ?? []), job]);
  }
  return grouped;
}

/**
 * Sends a change with the version that was on screen when the planner began it. If that is stale
 * they are told once, keep what they typed, and the next try goes with the version they now see.
 */
export function useSeenVersion(board: Day) {
  const seen = useRef<number | null>(board.version);
  const shown = useRef(board.version);
  shown.current = board.version;
  return async (send: (version: number) => Promise<unknown>) => {
    try {
      await send(seen.current ?? shown.current);
    } catch (error) {
      if (!(error instanceof ApiError && error.code === "stale")) throw error;
      seen.current = null;
      throw new ApiError(error.status, error.code, staleText(error));
    } finally {
      refresh();
    }
  };
}

export function staleText(error: ApiError): string {
  return t("{news} Your change is not made yet: check it, then press again.", {
    news: error.message,
  });
}

/** A job that moves is drawn anew in another row, and a keyboard's user would lose their place. */
export function useFocusFollows(opened: Job | undefined, version: number): void {
  const last = useRef<string>();
  useEffect(() => {
    if (opened) last.current = opened.ref;
    else if (last.current && document.activeElement === document.body) {
      const drawn = document.querySelector<HTMLElement>(`[data-job="${CSS.escape(last.current)}"]`);
      drawn?.focus({ preventScroll: true });
    }
  }, [opened?.id, version]);
}

/** Draws again whenever the answer changes. */
export function useWiderThan(pixels: number): boolean {
  const [, redraw] = useReducer<number, unknown>((count) => count + 1, 0);
  const query = useRef(matchMedia(`(min-width: ${pixels}px)`)).current;
  useEffect(() => {
    query.addEventListener("change", redraw);
    return () => query.removeEventListener("change", redraw);
  }, []);
  return query.matches;
}
