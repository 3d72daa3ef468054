import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Badge } from "../../shared/ui/Text";
import { type Day, isUnderWay, type Job, type Lorry } from "./day";
import { craneText, satisfactionLook } from "./words";

type Choice = Model["LorryChoice"];

interface Props {
  board: Day;
  job: Job;
  advice: Model["JobAdvice"];
  choose: (lorry: Lorry, choice: Choice) => unknown;
}

const BEST = 3;

/** The next best lorries, and then what stops each of the others. */
export function Choices({ board, job, advice, choose }: Props) {
  const lorries = new Map(board.lorries.map((lorry) => [lorry.id, lorry]));
  const others = advice.choices.filter(
    ({ lorry_id }) =>
      lorry_id !== job.lorry_id ||
      job.status === "declined" ||
      lorries.get(lorry_id)?.driver_id !== job.driver_id,
  );
  const best = others.filter((choice) => choice.free || choice.waivable).slice(0, BEST);
  const rest = others.slice(best.length);
  const rows = (choices: Choice[]) => (
    <ul class="choices">
      {choices.map((choice) => {
        const lorry = lorries.get(choice.lorry_id);
        return lorry && <Row key={lorry.id} {...{ job, lorry, choice, choose }} />;
      })}
    </ul>
  );
  const title = isUnderWay(job)
    ? t("Relief lorries")
    : job.lorry_id
      ? t("Next best")
      : t("Best lorries");
  return (
    <section class="stack tight">
      <h3>{title}</h3>
      {best.length ? (
        rows(best)
      ) : (
        <p class="muted">
          {t("No other lorry can take it as the day stands. A re-plan may make room.")}
        </p>
      )}
      {rest.length > 0 && (
        <details>
          <summary>{t("Other lorries ({count})", { count: rest.length })}</summary>
          {rows(rest)}
        </details>
      )}
    </section>
  );
}

function Row(props: Pick<Props, "job" | "choose"> & { lorry: Lorry; choice: Choice }) {
  const { job, lorry, choice, choose } = props;
  const [tone, liking] = choice.satisfaction ? satisfactionLook(choice.satisfaction) : [];
  const action = choice.waivable
    ? t("Waive…")
    : isUnderWay(job)
      ? t("Send relief")
      : t("Move here");
  return (
    <li data-choice={lorry.plate}>
      <div>
        <p>
          <b>{lorry.plate}</b>{" "}
          <span class="muted">
            {lorry.driver} · {craneText(lorry.ton_metres)}
          </span>
        </p>
        {tone ? <Badge tone={tone}>{liking}</Badge> : <small>{choice.reasons.join(" ")}</small>}
      </div>
      {(choice.free || choice.waivable) && (
        <Action look="small" run={() => choose(lorry, choice)}>
          {action} <span class="visually-hidden">{lorry.plate}</span>
        </Action>
      )}
    </li>
  );
}
