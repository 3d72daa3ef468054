import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, asApiError, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Notice } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";
import "../desk/desk.css";
import { PutRight } from "../desk/PutRight";
import { ReasonField } from "../desk/Reason";
import { OfferSummary } from "../subcontracting/OfferSummary";
import { Choices } from "./Choices";
import {
  adviceOn,
  type Day,
  isOut,
  isUnderWay,
  type Job,
  type Lorry,
  onJob,
  useSeenVersion,
} from "./day";
import type { Refused } from "./drag";
import { JobFacts } from "./JobFacts";
import { SwapForm } from "./SwapForm";

interface Props {
  board: Day;
  job: Job;
  refused?: Refused;
  onClose: () => void;
}

/** Why a job is where it is, and every way to change that. */
export function JobDialog({ board, job, refused, onClose }: Props) {
  const advice = useLive(() => adviceOn(job), [job.id], ["orders", "fleet"]);
  const change = useSeenVersion(board);
  const [target, setTarget] = useState<Refused["target"] | "swap" | "off" | undefined>(
    refused?.target,
  );
  const [notice, setNotice] = useState(refused?.notice);
  const lorry = board.lorries.find(({ id }) => id === target);
  const choice = advice.data?.choices.find(({ lorry_id }) => lorry_id === target);

  const finish = async (done: string, send: (version: number) => Promise<unknown>) => {
    setNotice(undefined);
    await change(send);
    toast(done);
    onClose();
  };
  const sayWhyNot = (error: unknown) => setNotice(asApiError(error).message);
  const move = ({ id, plate }: Lorry, waiver_reason: string | null = null) =>
    finish(t("{ref} is now on {lorry}.", { ref: job.ref, lorry: plate }), (version) => {
      const known = { relief: isUnderWay(job), recall: Boolean(job.subcontractor) };
      const body = { version, lorry_id: id, waiver_reason, ...known };
      return api.POST("/api/v1/orders/{order_id}/move", { ...onJob(job), body });
    });
  const choose = (to: Lorry, { free }: Model["LorryChoice"]) =>
    free && !isUnderWay(job) && !job.subcontractor ? move(to).catch(sayWhyNot) : setTarget(to.id);
  const pin = (pinned: boolean) =>
    finish(pinned ? t("Pinned. No plan will move it.") : t("The pin is lifted."), (version) =>
      api.POST("/api/v1/orders/{order_id}/pin", { ...onJob(job), body: { version, pinned } }),
    ).catch(sayWhyNot);
  const sendOut = (reason: string | null) =>
    finish(t("{ref} goes to the subcontractors.", { ref: job.ref }), (version) =>
      api.POST("/api/v1/orders/{order_id}/send-out", { ...onJob(job), body: { version, reason } }),
    );
  const swap = (form: Omit<Model["SwapForm"], "version">) =>
    finish(t("The two jobs have changed lorries."), (version) =>
      api.POST("/api/v1/orders/{order_id}/swap", { ...onJob(job), body: { version, ...form } }),
    );
  const takeOff = (reason: string) =>
    finish(t("{ref} now has no lorry.", { ref: job.ref }), (version) => {
      const body = { version, reason, started: isUnderWay(job) };
      return api.POST("/api/v1/orders/{order_id}/take-off", { ...onJob(job), body });
    });

  const back = <Action run={() => setTarget(undefined)}>{t("Back")}</Action>;
  const open = job.status !== "done";
  return (
    <Dialog title={`${job.ref} · ${job.customer}`} onClose={onClose}>
      <JobFacts board={board} job={job} />
      {notice && <Notice tone="bad">{notice}</Notice>}
      {target === "out" ? (
        <Form action={t("Send it out")} submit={(v) => sendOut(v.optional("reason"))} beside={back}>
          <p>{t("It will be offered to the subcontractors, and no plan will take it back.")}</p>
          <Field name="reason" label={t("Why? (optional)")} maxLength={300} />
        </Form>
      ) : target === "swap" ? (
        <SwapForm board={board} job={job} swap={swap} back={back} />
      ) : target === "off" ? (
        <Form action={t("Take it off")} submit={(v) => takeOff(v.text("reason"))} beside={back}>
          {isUnderWay(job) && (
            <Notice tone="warn">{t("This job has started. Ring its driver too.")}</Notice>
          )}
          <p>{t("Its driver is told. It waits with no lorry, and is offered to nobody.")}</p>
          <ReasonField usual={[t("The site is not ready"), t("Waiting for a new time")]} />
        </Form>
      ) : lorry ? (
        <Form
          action={
            isUnderWay(job)
              ? t("Send {lorry} as relief", { lorry: lorry.plate })
              : t("Move to {lorry}", { lorry: lorry.plate })
          }
          submit={(values) => move(lorry, values.optional("waiver_reason"))}
          beside={back}
        >
          <Consequences job={job} choice={choice} />
        </Form>
      ) : (
        <>
          <div class="row job-actions">
            <PutRight order={job} />
            {open && job.lorry_id && !isUnderWay(job) && (
              <Action run={() => setTarget("swap")}>{t("Swap…")}</Action>
            )}
            {open && job.lorry_id && <Action run={() => setTarget("off")}>{t("Take off…")}</Action>}
            {open && (job.pinned || job.kept_out) && !job.subcontractor && (
              <Action run={() => pin(false)}>{t("Lift the pin")}</Action>
            )}
            {open &&
              job.lorry_id &&
              !job.pinned &&
              !isUnderWay(job) &&
              job.status !== "declined" && (
                <Action run={() => pin(true)}>
                  <Icon name="pin" /> {t("Pin it here")}
                </Action>
              )}
            {open && !isOut(job) && <Action run={() => setTarget("out")}>{t("Send out")}</Action>}
            {isOut(job) && (
              <Link class="button" href={`/subcontracting?date=${board.day}&order=${job.id}`}>
                {t("Open offers")}
              </Link>
            )}
            <Link class="button" href={`/orders/${job.id}`}>
              {t("Open order")}
            </Link>
          </div>
          <Loaded live={advice}>
            {(found) => (
              <>
                <Why job={job} advice={found} />
                {isOut(job) && <OfferSummary orderId={job.id} />}
                {open && <Choices board={board} job={job} advice={found} choose={choose} />}
              </>
            )}
          </Loaded>
        </>
      )}
    </Dialog>
  );
}

function Why({ job, advice }: { job: Job; advice: Model["JobAdvice"] }) {
  const placed = job.lorry_id && job.status !== "declined";
  return (
    <section class="stack tight">
      <h3>
        {placed ? t("Why this lorry") : isOut(job) ? t("Why it went out") : t("It needs a lorry")}
      </h3>
      <ul class="reasons">
        {[advice.summary, ...advice.reasons].map((reason) => (
          <li key={reason}>{reason}</li>
        ))}
      </ul>
    </section>
  );
}

function Consequences({ job, choice }: { job: Job; choice?: Model["LorryChoice"] }) {
  return (
    <>
      {isUnderWay(job) && (
        <p>
          {t("This job has started. The relief lorry takes it over from now, and both are told.")}
        </p>
      )}
      {job.subcontractor && (
        <p>
          {t("{name} has accepted this job, and will be told that it is taken back.", {
            name: job.subcontractor,
          })}
        </p>
      )}
      {choice && !choice.free && <Notice tone="warn">{choice.reasons.join(" ")}</Notice>}
      {choice?.waivable && (
        <Field
          name="waiver_reason"
          label={t("Reason for waiving this rule")}
          hint={t("It is recorded with your name.")}
          maxLength={300}
          required
        />
      )}
    </>
  );
}
