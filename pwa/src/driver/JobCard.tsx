import { numberText } from "../shared/format";
import { t } from "../shared/language";
import { figureNames, figureWords } from "../shared/requirements";
import { nearDayText, spanText } from "../shared/time";
import { StatusBadge } from "../shared/ui/Status";
import { Badge } from "../shared/ui/Text";
import { CallButtons } from "./Call";
import { JobFiles } from "./files/JobFiles";
import { type Change, Line, Was } from "./JobLine";
import type { Logbook } from "./outbox/Logbook";
import type { MergedJob } from "./outbox/merging";
import { Route } from "./route/Route";
import { Tandem } from "./Tandem";
import "./littleRoom.css";

export function JobCard({ logbook, job }: { logbook: Logbook; job: MergedJob }) {
  // With no signal, "Got it" has cleared only the news.
  const unseen = (job.news || job.hold ? job.changes : undefined) ?? [];
  const on = (...lines: Change["line"][]) => unseen.filter(({ line }) => lines.includes(line));
  const inHeader = on("time", "plate");
  const site = { phone: job.site_phone, phone_links: job.site_phone_links };
  const number =
    job.customer_ref && t("Their order number: {number}", { number: job.customer_ref });
  return (
    <article class="card job-card" aria-label={job.ref}>
      <header class={inHeader.length ? "changed" : ""}>
        <div class="row apart">
          <span class="muted">{`${nearDayText(job.day)} · ${job.ref}`}</span>
          {job.held || job.status === "cancelled" ? (
            <StatusBadge status={job.status} hold={job.hold} />
          ) : (
            <Badge tone="bad">{t("No longer yours")}</Badge>
          )}
        </div>
        <div class="row apart">
          <h2>{spanText(job.start, job.end)}</h2>
          {job.plate && <span class="plate">{job.plate}</span>}
        </div>
        <Was changes={inHeader} />
      </header>
      {job.tandem && <Tandem job={job} />}
      <Route logbook={logbook} job={job} on={on} />
      <Line
        label={job.tandem ? t("Load, this crane's share") : t("Load")}
        changes={on("load")}
        text={job.nature}
        more={loadText(job)}
      />
      <JobFiles logbook={logbook} job={job} changes={on("files")} />
      <Line
        label={t("Customer")}
        changes={on("customer")}
        text={job.customer}
        more={[number, job.site_contact, job.site_phone].filter(Boolean).join("\n")}
      >
        <CallButtons to={site} label={t("Call site")} />
      </Line>
      {(job.notes || on("notes").length > 0) && (
        <Line label={t("Notes")} changes={on("notes")} more={job.notes} />
      )}
    </article>
  );
}

function loadText(job: MergedJob): string {
  const figure = (value: number | null) => numberText(value ?? 0);
  const lift = { tonnes: figure(job.lift_t), metres: figure(job.radius_m) };
  return [
    job.lift_t &&
      (job.radius_m
        ? t("Lift {tonnes} t at {metres} m", lift)
        : t("Lift {tonnes} t, reach not confirmed", lift)),
    job.lift_only && t("Do not load it on the lorry"),
    job.ton_metres && t("{rating} t·m crane", { rating: figure(job.ton_metres) }),
    ...figureNames().map((name) => job[name] && figureWords()[name].brief(figure(job[name]))),
    job.needs_site_pass && t("Only listed lorries may enter"),
    ...job.features,
  ]
    .filter(Boolean)
    .join(" · ");
}
