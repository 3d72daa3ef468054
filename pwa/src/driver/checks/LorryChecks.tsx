/** The ways in to a check. The check itself is loaded when it is opened. */

import "./checks.css";
import type { ComponentChildren, ComponentType } from "preact";
import { useState } from "preact/hooks";
import { t } from "../../shared/language";
import { Store, useStore } from "../../shared/store";
import { timeText, today } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Icon } from "../../shared/ui/Icon";
import { Badge } from "../../shared/ui/Text";
import { CallOffice } from "../Call";
import type { Logbook } from "../outbox/Logbook";
import type { MergedJob } from "../outbox/merging";
import type { CheckProps } from "./CheckDialog";
import { checkDay, checkedAt, defectText, type Lorry, openDefects, unsafeReports } from "./record";

type Task = Pick<CheckProps, "lorry" | "day" | "defectOnly">;

// Outside any job's screen, since an unsafe defect changes that in the middle of the check.
const opened = new Store<(Task & { Dialog: ComponentType<CheckProps> }) | null>(null);

async function open(task: Task): Promise<void> {
  opened.set({ ...task, Dialog: (await import("./CheckDialog")).CheckDialog });
}

function taskOf(job: MergedJob): Task | undefined {
  const { lorry_id: id, plate } = job;
  const day = checkDay(job);
  return id && plate && day ? { lorry: { id, plate }, day } : undefined;
}

/** Stands in for the button that sets off. A driver who backs out of the check gets both. */
export function CheckFirst(props: {
  logbook: Logbook;
  job: MergedJob;
  children: ComponentChildren;
}) {
  const { logbook, job, children } = props;
  const kept = useStore(logbook.state);
  const [offered, setOffered] = useState(false);
  const task = kept.checks && job.status === "accepted" && taskOf(job);
  if (!task || checkedAt(kept, task.lorry.id, task.day)) return <>{children}</>;
  return (
    <>
      <Action look="large primary" run={() => open(task).finally(() => setOffered(true))}>
        {t("Check the lorry")}
      </Action>
      {offered && <div class="unchecked-step">{children}</div>}
    </>
  );
}

/** Unsafe defects that the server lacks. The warning of a job on hold says the rest itself. */
export function UnheardDefects({ logbook, shown }: { logbook: Logbook; shown?: MergedJob }) {
  const unheard = unsafeReports(useStore(logbook.state).entries).filter(({ sent }) => !sent);
  const lorries = new Map(unheard.map(({ body, ref }) => [body.lorry_id, ref]));
  return (
    <>
      {[...lorries].map(([id, lorry]) => {
        const warned = shown?.hold && shown.lorry_id === id;
        return (
          <div key={id} class="notice tone-bad stack tight" role="alert">
            {!warned && <h2>{t("Do not use {lorry}", { lorry })}</h2>}
            <b>{t("The office has not heard yet of the defect. Ring them.")}</b>
            {!warned && <CallOffice />}
          </div>
        );
      })}
    </>
  );
}

/** Each of the day's lorries, to check again or to report a defect on. */
export function LorryChecks({ logbook, jobs }: { logbook: Logbook; jobs: MergedJob[] }) {
  const kept = useStore(logbook.state);
  const shown = useStore(opened);
  const { checks } = kept;
  const own = checks?.lorry ? [{ lorry: checks.lorry, day: today() }] : [];
  const tasks = checks ? [...own, ...jobs.flatMap((job) => taskOf(job) ?? [])] : [];
  const card = ({ lorry, day }: { lorry: Lorry; day: string }) => {
    const at = checkedAt(kept, lorry.id, day);
    return (
      <section key={lorry.id} class="card stack" aria-label={lorry.plate}>
        <div class="row apart">
          <h2>{lorry.plate}</h2>
          <Badge tone={at ? "good" : "warn"}>
            {at ? t("Checked at {time}", { time: timeText(at) }) : t("Not checked")}
          </Badge>
        </div>
        {openDefects(kept, lorry.id).map((defect) => (
          <p key={defectText(defect)}>
            <Badge tone={defect.unsafe ? "bad" : "warn"}>
              {defect.unsafe ? t("Unsafe") : t("Safe to use")}
            </Badge>{" "}
            {defectText(defect)}
          </p>
        ))}
        <div class="row other-actions">
          <Action run={() => open({ lorry, day })}>{at ? t("Check again") : t("Check now")}</Action>
          <Action run={() => open({ lorry, day, defectOnly: true })}>
            <Icon name="alert" />
            {t("Report a defect")}
          </Action>
        </div>
      </section>
    );
  };
  return (
    <>
      {[...new Map(tasks.map((task) => [task.lorry.id, task])).values()].map(card)}
      {shown && <shown.Dialog {...shown} logbook={logbook} onClose={() => opened.set(null)} />}
    </>
  );
}
