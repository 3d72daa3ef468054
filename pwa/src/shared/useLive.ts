import { useEffect, useRef, useState } from "preact/hooks";
import { type ApiError, asApiError } from "./api";
import { hints, type Topic } from "./hints";
import { language } from "./language";

const FIRST_PAUSE_MS = 500;
const LONGEST_PAUSE_MS = 2000;

export interface Live<T> {
  data?: T;
  error?: ApiError;
  reload: () => void;
}

/**
 * Fetches now, again when `inputs` change, and again when the server hints at one of `topics`.
 * The last answer stays on screen while a newer one is fetched, or cannot be.
 */
export function useLive<T>(load: () => Promise<T>, inputs: unknown[], topics: Topic[]): Live<T> {
  const key = JSON.stringify(inputs);
  const [state, setState] = useState<{ key?: string; data?: T; error?: ApiError }>({});
  const reload = useRef(() => {});
  const latest = useRef({ load, topics });
  latest.current = { load, topics };

  useEffect(() => {
    let ended = false;
    let busy = false;
    let stale = false;
    // One request at a time: a burst of hints costs two fetches, and answers stay in order.
    const refresh = async () => {
      stale = true;
      if (busy) return;
      busy = true;
      while (stale && !ended) {
        stale = false;
        try {
          const data = await latest.current.load();
          if (!ended) setState({ key, data });
        } catch (fault) {
          const error = asApiError(fault);
          const refused = error.status >= 400 && error.status < 429;
          if (!ended) setState((old) => ({ ...(old.key === key && !refused && old), key, error }));
        }
      }
      busy = false;
    };
    // The first hint is answered at once, and a stream of them ever less often.
    let pause: ReturnType<typeof setTimeout> | undefined;
    let hinted = false;
    const answerHint = (pauseMs = FIRST_PAUSE_MS) => {
      hinted = pause !== undefined;
      if (hinted) return;
      void refresh();
      pause = setTimeout(() => {
        pause = undefined;
        if (hinted && !ended) answerHint(Math.min(2 * pauseMs, LONGEST_PAUSE_MS));
      }, pauseMs);
    };
    reload.current = refresh;
    void refresh();
    const stop = hints.listen(({ topic, own }) => {
      const { topics } = latest.current;
      if (!(topic === null ? topics.length : topics.includes(topic))) return;
      if (own) void refresh();
      else answerHint();
    });
    return () => {
      ended = true;
      stop();
    };
    // A change of language is no new key, so a form stays on screen with what was typed in it.
  }, [key, language.value]);

  return { ...(state.key === key && state), reload: () => reload.current() };
}
