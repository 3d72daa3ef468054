import type { Model } from "../shared/api";
import { t } from "../shared/language";
import { dayOf, momentText, timeText, today } from "../shared/time";
import { Icon } from "../shared/ui/Icon";
import { Notice } from "../shared/ui/Text";
import { type Stage, stageName, stageOf, stageTone } from "./stages";
import "./customer.css";

type Progress = Model["ProgressView"];

const nearTimeText = (at: string) => (dayOf(at) === today() ? timeText(at) : momentText(at));

/** The five steps of a job, each with its time once it is reached. */
export function Steps({ progress }: { progress: Progress }) {
  const steps: [Stage, string | null][] = [
    ["arranging", progress.ordered_at],
    ["booked", progress.booked_at],
    ["en_route", progress.en_route_at],
    ["on_site", progress.on_site_at],
    ["done", progress.done_at],
  ];
  const stage = stageOf(progress.status);
  const reached = steps.findIndex(([step]) => step === stage);
  if (reached < 0) return null;
  return (
    <ol class={`job-steps tone-${stageTone(stage === "arranging" ? "booked" : stage)}`}>
      {steps.map(([step, at], place) => (
        <li
          key={step}
          class={place <= reached ? "reached" : ""}
          aria-current={place === reached ? "step" : undefined}
        >
          <span class="step-mark">{place <= reached && <Icon name="check" />}</span>
          <span>{step === "arranging" ? t("Order received") : stageName(step)}</span>
          {at && place <= reached && <time dateTime={at}>{nearTimeText(at)}</time>}
        </li>
      ))}
    </ol>
  );
}

export function Plate({ plate }: { plate: string }) {
  return (
    <span class="number-plate">
      <span class="visually-hidden">{t("Plate")} </span>
      {plate}
    </span>
  );
}

export function Delay({ minutes, until }: { minutes: number | null; until?: string | null }) {
  if (!minutes) return null;
  return (
    <Notice tone="warn">
      <Icon name="clock" /> {t("The lorry is running about {minutes} min late.", { minutes })}{" "}
      {until && t("We expect it at about {time}.", { time: nearTimeText(until) })}
    </Notice>
  );
}
