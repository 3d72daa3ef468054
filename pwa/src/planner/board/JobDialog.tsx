import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, asApiError, type Model } from "../../shared/api";
import { routeText } from "../../shared/format";
import { t } from "../../shared/language";
import { spanText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form } from "../../shared/ui/Form";
import { HoldNotice } from "../../shared/ui/HoldNotice";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { StatusBadge } from "../../shared/ui/Status";
import { Badge, Facts, Notice } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";
import { OfferSummary } from "../subcontracting/OfferSummary";
import { Choices } from "./Choices";
import { useDeliveries } from "./Drivers";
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
import { HeardBadge, holdersOn, ReachHolder } from "./Holders";
import { Reach } from "./Reach";
import { craneText, satisfactionLook } from "./words";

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
  const [target, setTarget] = useState(refused?.target);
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
          <Loaded live={advice}>
            {(found) => (
              <>
                <Why job={job} advice={found} />
                {isOut(job) && <OfferSummary orderId={job.id} />}
                {open && <Choices board={board} job={job} advice={found} choose={choose} />}
              </>
            )}
          </Loaded>
          <div class="row">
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
        </>
      )}
    </Dialog>
  );
}

function JobFacts({ board, job }: { board: Day; job: Job }) {
  const deliveries = useDeliveries(board.day, Boolean(job.driver_id));
  const delivery = deliveries.data?.find(({ driver_id }) => driver_id === job.driver_id);
  const holder = holdersOn(board).find(({ jobs }) => jobs.some((one) => one.order_id === job.id));
  const plate = board.lorries.find(({ id }) => id === job.lorry_id)?.plate;
  const [tone, liking] = job.satisfaction ? satisfactionLook(job.satisfaction) : [];
  const minutes = job.delay_minutes;
  const conflicts = board.needs.filter((n) => n.kind === "conflict" && n.order_id === job.id);
  return (
    <>
      <div class="row">
        <StatusBadge status={job.status} />
        {holder && <HeardBadge holder={holder} />}
        {minutes ? <Badge tone="warn">{t("{minutes} min late", { minutes })}</Badge> : null}
        {(job.pinned || job.kept_out) && <Badge tone="info">{t("Pinned")}</Badge>}
        {tone && <Badge tone={tone}>{liking}</Badge>}
        {job.reach_unconfirmed && <Badge tone="warn">{t("Reach not confirmed")}</Badge>}
      </div>
      <HoldNotice hold={job.hold}>
        {job.hold?.stop_work && <Link href="/board/stops">{t("Manage the stop")}</Link>}
      </HoldNotice>
      <Facts
        items={[
          [t("When"), spanText(job.start, job.end)],
          [t("Where"), routeText(job)],
          [t("Load"), [job.nature, craneText(job.moment)].filter(Boolean).join(" · ")],
          [t("Lorry"), plate && `${plate} · ${job.driver}`],
          [t("Subcontractor"), job.subcontractor],
          [t("Rule waived"), job.waiver_reason],
        ]}
      />
      {(holder || delivery) && (
        <div class="row">
          {holder ? <ReachHolder holder={holder} /> : delivery && <Reach to={delivery} />}
        </div>
      )}
      {job.fault && !job.hold && <Notice tone="warn">{job.fault}</Notice>}
      {conflicts.map(({ message }) => (
        <Notice key={message} tone="bad">
          {message} {t("If the work stands, move the job back. It keeps their taps and ticket.")}
        </Notice>
      ))}
    </>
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
