import { t } from "../shared/language";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { Notice } from "../shared/ui/Text";
import type { MergedJob } from "./outbox/merging";
import { STEPS, type Step, stepsTaken } from "./steps";

interface Props {
  job: MergedJob;
  onStep: (step: Step) => Promise<void>;
  onClose: () => void;
}

/** A job on hold offers no next step, yet the record must be able to say what happened. */
export function PastStepDialog({ job, onStep, onClose }: Props) {
  const words: Partial<Record<Step, string>> = {
    en_route: t("I had already set off"),
    on_site: t("I am already on site"),
    done: t("The job is already finished"),
  };
  const record = (step: Step) => () => {
    onClose();
    return onStep(step);
  };
  return (
    <Dialog title={t("Record what already happened")} onClose={onClose}>
      <Notice tone="bad">
        {t("This job is on hold. Recording a step does not let you go on. The office is told.")}
      </Notice>
      <div class="stack tight">
        {STEPS.slice(Math.max(stepsTaken(job), 1)).map((step) => (
          <Action key={step} run={record(step)}>
            {words[step]}
          </Action>
        ))}
      </div>
    </Dialog>
  );
}
