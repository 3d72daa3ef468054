import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, readAll } from "../shared/api";
import { amountText, moneyText, numberText, routeText } from "../shared/format";
import { t } from "../shared/language";
import { dayOf, dayText, spanText } from "../shared/time";
import type { Period } from "../shared/ui/PeriodPicker";
import { Badge, Notice } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { BillDetails } from "./BillDetails";
import { Correction } from "./Correction";
import { Doubts } from "./Doubts";
import { BasisBadge, durationText, isInDoubt } from "./wording";

export type Job = Model["UnbilledJob"];

export function useJobs(query: Period & { customer_id?: number; waived?: boolean }) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/unbilled-jobs", { params: { query: { ...query, cursor } } });
  const byStart = (a: Job, b: Job) => Date.parse(a.start) - Date.parse(b.start);
  return useLive(async () => (await readAll(page)).sort(byStart), [query], ["bills", "orders"]);
}

/** `children` begins the row: a box to tick, or the customer's name. */
export function JobRow({ job, children }: { job: Job; children: ComponentChildren }) {
  const [correcting, setCorrecting] = useState(false);
  const [detailing, setDetailing] = useState(false);
  const net = moneyText(job.net, job.currency);
  return (
    <li class="bill-job">
      <div class="stack tight">
        <div class="row">
          {children}
          <Link href={`/orders/${job.order_id}`}>{job.ref}</Link>
          <BasisBadge job={job} />
          <Marks job={job} />
        </div>
        <span>
          {dayText(job.day)}
          <span class="muted"> · {routeText(job)}</span>
        </span>
        {job.basis !== "cancelled" && <Times job={job} />}
        <button type="button" class="bill-number" onClick={() => setDetailing(true)}>
          {job.customer_ref
            ? t("Their order number: {number}", { number: job.customer_ref })
            : t("Add their order number or a price")}
          <span class="visually-hidden"> {job.ref}</span>
        </button>
        {job.worked_anyway && (
          <Notice tone="warn">
            {t("A lorry reported work on it. If that stands, open the order and restore it.")}
          </Notice>
        )}
      </div>
      <dl class="bill-charges">
        {job.charges.map(({ description, minutes, hourly_rate, amount }, index) => (
          <div key={index}>
            <dt>
              {description}{" "}
              {minutes !== null && hourly_rate !== null && (
                <span class="muted">
                  {durationText(minutes)} × {numberText(Number(hourly_rate), 3)}
                </span>
              )}
            </dt>
            <dd class="figure">{amountText(amount, job.currency)}</dd>
          </div>
        ))}
      </dl>
      <div class="bill-sum">
        {job.ton_metres === null ? (
          <Link href="/bills/rates">
            <Badge tone="bad">
              {t("No rate card for {size} t·m", { size: numberText(job.moment) })}
            </Badge>
          </Link>
        ) : (
          <strong>{job.waived ? <s>{net}</s> : net}</strong>
        )}
        <button
          type="button"
          class={isInDoubt(job) ? "button small primary" : "button small"}
          onClick={() => setCorrecting(true)}
        >
          {isInDoubt(job) ? t("Check the bill") : t("Adjust")}
          <span class="visually-hidden"> {job.ref}</span>
        </button>
      </div>
      {isInDoubt(job) && <Doubts job={job} />}
      {correcting && <Correction job={job} onClose={() => setCorrecting(false)} />}
      {detailing && <BillDetails job={job} onClose={() => setDetailing(false)} />}
    </li>
  );
}

function Marks({ job }: { job: Job }) {
  if (job.basis === "cancelled") return null;
  return (
    <>
      {job.changed_after_signing ? (
        <Badge tone="warn">{t("Changed after signing")}</Badge>
      ) : job.is_signed ? (
        <Badge tone="good">{t("Signed")}</Badge>
      ) : (
        <Badge tone="plain">{t("No signature")}</Badge>
      )}
      {job.differs_from_booking && <Badge tone="warn">{t("Differs from the booking")}</Badge>}
      {job.overlaps && <Badge tone="warn">{t("Overlaps another job")}</Badge>}
    </>
  );
}

function Times({ job }: { job: Job }) {
  const otherDay = dayOf(job.start) !== job.day && `${dayText(dayOf(job.start))} `;
  return (
    <dl class="bill-times-compared">
      <dt class="muted">{t("Booked")}</dt>
      <dd>{spanText(job.booked_start, job.booked_end)}</dd>
      <dt class="muted">{t("Billed")}</dt>
      <dd>
        {otherDay}
        {spanText(job.start, job.end)}
      </dd>
    </dl>
  );
}

export function WaivedJobs({ period, customer }: { period: Period; customer?: number }) {
  const jobs = useJobs({ ...period, customer_id: customer, waived: true }).data;
  if (!jobs?.length) return null;
  return (
    <details>
      <summary>{t("Not charged ({count})", { count: jobs.length })}</summary>
      <ul class="card bill-jobs">
        {jobs.map((job) => (
          <JobRow key={job.order_id} job={job}>
            <strong>{job.customer}</strong>
          </JobRow>
        ))}
      </ul>
    </details>
  );
}
