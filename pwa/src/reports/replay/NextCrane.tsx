import { useEffect, useRef } from "preact/hooks";
import "./replay.css";
import { useFleet } from "../../planner/fleet/fleetData";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Loaded } from "../../shared/ui/Loaded";
import { type Period, periodText } from "../../shared/ui/PeriodPicker";
import { Empty, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { Findings } from "./Findings";
import { ReplayForm } from "./ReplayForm";

type Replay = Model["ReplayView"];
const LOOK_MS = 700;

/** The replay is the server's, so it goes on when the page is left. */
export function NextCrane({ period }: { period: Period }) {
  const fleet = useFleet();
  const live = useLive(() => read(api.GET("/api/v1/fleet-replay")), [], []);
  const solving = live.data?.replay?.state === "solving";
  useEffect(() => {
    if (!solving) return;
    const timer = setInterval(live.reload, LOOK_MS);
    return () => clearInterval(timer);
  }, [solving]);
  // On a phone the form fills the screen, so a press would seem to do nothing.
  const pressed = useRef(false);
  const outcome = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (pressed.current) outcome.current?.scrollIntoView({ block: "nearest" });
  }, [live.data?.replay?.id, solving]);
  const onStart = () => {
    pressed.current = true;
    live.reload();
  };
  return (
    <>
      <h2>{t("Which crane to buy next")}</h2>
      <Loaded live={live}>
        {({ replay }) => (
          <>
            <Loaded live={fleet}>
              {({ lorries }) =>
                lorries.length ? (
                  <ReplayForm
                    period={period}
                    lorries={lorries}
                    last={replay?.changes}
                    onStart={onStart}
                  />
                ) : (
                  <Empty title={t("Add your lorries first, under Fleet.")} />
                )
              }
            </Loaded>
            {replay && (
              <div ref={outcome} class="stack">
                <Outcome key={replay.id} replay={replay} reload={live.reload} />
              </div>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

function Outcome({ replay, reload }: { replay: Replay; reload: () => void }) {
  const { state, progress, findings } = replay;
  if (findings) return <Findings replay={replay} findings={findings} />;
  if (state === "cancelled") return <Notice tone="plain">{t("The replay was cancelled.")}</Notice>;
  if (!progress) {
    return (
      <Notice tone="bad">{t("The replay stopped before it had an answer. Try again.")}</Notice>
    );
  }
  const cancel = () => api.DELETE("/api/v1/fleet-replay").then(reload);
  const title = t("Replaying {period}", { period: periodText(replay) });
  return (
    <div class="card stack tight replaying">
      <strong role="status">{title}</strong>
      <progress aria-label={title} value={progress.days_done} max={progress.days} />
      <div class="row apart">
        <span class="muted">
          {t("Day {number} of {days}. You can leave this page and come back.", {
            number: progress.days_done + 1,
            days: progress.days,
          })}
        </span>
        <Action run={cancel}>{t("Cancel")}</Action>
      </div>
    </div>
  );
}
