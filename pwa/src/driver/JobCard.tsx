import type { ComponentChildren } from "preact";
import { numberText, zoneText } from "../shared/format";
import { t } from "../shared/language";
import { figureNames, figureWords } from "../shared/requirements";
import { nearDayText, spanText } from "../shared/time";
import { Icon } from "../shared/ui/Icon";
import { StatusBadge } from "../shared/ui/Status";
import { Badge } from "../shared/ui/Text";
import { telOf } from "./Call";
import type { MergedJob } from "./outbox/merging";

type Field = keyof MergedJob;
const LOAD: Field[] = ["nature", "lift_t", "radius_m", "ton_metres", "features"];

export function JobCard({ job }: { job: MergedJob }) {
  const changed = (...fields: Field[]) =>
    Boolean(job.news || job.hold) && fields.some((field) => job.changed?.includes(field));
  const tel = telOf(job.site_phone);
  const stop = (end: "pickup" | "dropoff", label: string) => {
    const address = job[`${end}_address`];
    const destination = encodeURIComponent([address, job[end]].filter(Boolean).join(", "));
    return (
      <Line
        label={label}
        changed={changed(end, `${end}_address`, "lift_only")}
        text={zoneText(job[end])}
        more={address}
      >
        <a
          class="button"
          href={`https://www.google.com/maps/dir/?api=1&destination=${destination}`}
          target="_blank"
          rel="noreferrer"
        >
          <Icon name="navigate" />
          {t("Navigate")}
        </a>
      </Line>
    );
  };
  return (
    <article class="card job-card" aria-label={job.ref}>
      <header class={changed("start", "end", "plate") ? "changed" : ""}>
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
      </header>
      <div class="route">
        {!job.lift_only && stop("pickup", t("Pick up"))}
        {stop("dropoff", job.lift_only ? t("Lift only, at") : t("Deliver"))}
      </div>
      <Line
        label={t("Load")}
        changed={changed(...LOAD, ...figureNames())}
        text={job.nature}
        more={loadText(job)}
      />
      <Line
        label={t("Customer")}
        changed={changed("customer", "site_contact", "site_phone")}
        text={job.customer}
        more={[job.site_contact, job.site_phone].filter(Boolean).join("\n")}
      >
        {tel && (
          <a class="button" href={tel}>
            <Icon name="phone" />
            {t("Call site")}
          </a>
        )}
      </Line>
      {job.notes && <Line label={t("Notes")} changed={changed("notes")} more={job.notes} />}
    </article>
  );
}

interface LineProps {
  label: string;
  changed: boolean;
  text?: string | null;
  more?: string | null;
  children?: ComponentChildren;
}

function Line({ label, changed, text, more, children }: LineProps) {
  return (
    <div class={changed ? "job-line changed" : "job-line"}>
      <div>
        <small class="muted">{changed ? t("{part}: changed", { part: label }) : label}</small>
        {text && <b>{text}</b>}
        {more && <p class="lines">{more}</p>}
      </div>
      {children}
    </div>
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
    ...job.features,
  ]
    .filter(Boolean)
    .join(" · ");
}
