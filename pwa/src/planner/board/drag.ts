/** Dragging a job with a mouse or a pen. A finger and a keyboard use the job's dialog. */

import { useEffect, useRef, useState } from "preact/hooks";
import { asApiError, type Model } from "../../shared/api";
import { toast } from "../../shared/ui/Toasts";
import { adviceOn, type Day, type Job, moveJob, refresh, staleText } from "./day";

/** A lorry's id, or the subcontractors. */
export type Target = number | "out";

/** A drop that needs another word from the planner. */
export interface Refused {
  target: Target;
  notice?: string;
}

export interface Drag {
  job?: Job;
  over?: Target;
  choices?: Map<number, Model["LorryChoice"]>;
  begin: (job: Job, event: PointerEvent) => void;
}

const SLACK_PX = 6;
const SCROLL_EDGE_PX = 70;

export function useDrag(board: Day, ask: (job: Job, refused: Refused) => void): Drag {
  const [job, setJob] = useState<Job>();
  const [over, setOver] = useState<Target>();
  const [advice, setAdvice] = useState<{ id: number; choices: Drag["choices"] }>();
  const listening = useRef<AbortController>();
  useEffect(() => () => listening.current?.abort(), []);

  const drop = async (job: Job, target: Target) => {
    if (target === "out" || job.subcontractor) return ask(job, { target });
    try {
      await moveJob(board, job, target);
    } catch (fault) {
      const error = asApiError(fault);
      if (error.code === "stale") ask(job, { target, notice: staleText(error) });
      else if (["needs-waiver", "started", "accepted"].includes(error.code)) ask(job, { target });
      else toast(error.message, "bad");
    }
    refresh();
  };

  const lift = async (job: Job) => {
    setJob(job);
    // With no advice the drag still works, and the server has the last word.
    const found = await adviceOn(job).catch(() => undefined);
    setAdvice({ id: job.id, choices: found && new Map(found.choices.map((c) => [c.lorry_id, c])) });
  };

  const begin = (job: Job, down: PointerEvent) => {
    if (down.pointerType === "touch" || down.button !== 0 || job.status === "done") return;
    // Last night's job is moved on its own day, whose version this board does not have.
    if (job.day !== board.day) return;
    listening.current?.abort();
    listening.current = new AbortController();
    const { signal } = listening.current;
    let last: PointerEvent | undefined;
    const end = () => {
      listening.current?.abort();
      setJob(undefined);
      setOver(undefined);
      setAdvice(undefined);
    };
    const follow = () => {
      if (signal.aborted || !last) return;
      const { clientY } = last;
      const past =
        Math.min(0, clientY - SCROLL_EDGE_PX) ||
        Math.max(0, clientY + SCROLL_EDGE_PX - innerHeight);
      scrollBy(0, past / 4);
      setOver(targetAt(last));
      requestAnimationFrame(follow);
    };
    const move = (event: PointerEvent) => {
      const far = Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY);
      if (!last && far < SLACK_PX) return;
      const first = !last;
      last = event;
      if (first) {
        void lift(job);
        follow();
      }
    };
    const release = (event: PointerEvent) => {
      const target = last && targetAt(event);
      const home = job.lorry_id ?? (job.status === "received" ? undefined : "out");
      end();
      if (target && target !== home) void drop(job, target);
    };
    addEventListener("pointermove", move, { signal });
    addEventListener("pointerup", release, { signal });
    addEventListener("pointercancel", end, { signal });
    addEventListener("keydown", ({ key }) => key === "Escape" && end(), { signal });
  };

  return { job, over, choices: advice?.id === job?.id ? advice?.choices : undefined, begin };
}

function targetAt({ clientX, clientY }: PointerEvent): Target | undefined {
  const box = document.elementFromPoint(clientX, clientY)?.closest<HTMLElement>("[data-target]");
  const target = box?.dataset.target;
  return target === "out" ? target : Number(target) || undefined;
}
