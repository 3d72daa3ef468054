import { useEffect, useState } from "preact/hooks";
import { ApiError, api, asApiError, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import type { Live } from "../../shared/useLive";
import { onDay } from "./day";
import { tonnesText, workingOnText } from "./words";

export type Preview = Model["PreviewView"];

const FIRST_LOOK_MS = 120;
const SLOWEST_LOOK_MS = 600;

export const onPreview = ({ id }: Preview) => ({ params: { path: { preview_id: id } } });

/** Starts a solve and follows it. Leaving, or asking for another, stops it. */
export function useSolve(day: string, body: Model["PreviewForm"]): Live<Preview> {
  const [attempt, setAttempt] = useState(0);
  const key = JSON.stringify([day, body, attempt]);
  const [state, setState] = useState<{ key?: string; data?: Preview; error?: ApiError }>({});
  useEffect(() => {
    let ended = false;
    const follow = async () => {
      let data = await read(api.POST("/api/v1/days/{day}/previews", { ...onDay(day), body }));
      for (let wait = FIRST_LOOK_MS; data.state === "solving"; wait *= 1.15) {
        if (ended) return api.DELETE("/api/v1/previews/{preview_id}", onPreview(data));
        setState({ key, data });
        await new Promise((wake) => setTimeout(wake, Math.min(wait, SLOWEST_LOOK_MS)));
        data = await read(api.GET("/api/v1/previews/{preview_id}", onPreview(data)));
      }
      if (data.state !== "ready") {
        throw new ApiError(409, data.state, t("The planning stopped before it had an answer."));
      }
      if (!ended) setState({ key, data });
    };
    follow().catch((fault) => ended || setState({ key, error: asApiError(fault) }));
    return () => {
      ended = true;
    };
  }, [key]);
  return { ...(state.key === key && state), reload: () => setAttempt((count) => count + 1) };
}

export function Solving({ preview, onCancel }: { preview?: Preview; onCancel: () => void }) {
  const progress = preview?.progress;
  return (
    <div class="solving">
      <p role="status">
        {progress ? workingOnText(progress.objective) : t("Working out the plan…")}
      </p>
      <progress aria-label={t("Working out the plan…")} />
      <small class="muted">
        {progress &&
          t("Best so far: {tonnes} subcontracted", { tonnes: tonnesText(progress.out_tonnage) })}
      </small>
      <Action run={onCancel}>{t("Cancel")}</Action>
    </div>
  );
}
