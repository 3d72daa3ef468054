import { useEffect } from "preact/hooks";
import { Link } from "wouter-preact";
import { PhoneLink } from "../../customer/PhoneLink";
import { loadText, tripFacts } from "../../customer/trip";
import { siteNames } from "../../sales/sites/book";
import { api, read } from "../../shared/api";
import { steps } from "../../shared/hints";
import { t } from "../../shared/language";
import { metres, tonnes } from "../../shared/requirements";
import { timeText } from "../../shared/time";
import { HoldNotice } from "../../shared/ui/HoldNotice";
import { StatusBadge, statusName } from "../../shared/ui/Status";
import { Badge, Facts, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { useDeliveries } from "./Drivers";
import { type Day, type Job, onJob } from "./day";
import { HeardBadge, holdersOn, ReachHolder } from "./Holders";
import { Reach } from "./Reach";
import { craneText, satisfactionLook } from "./words";

export function JobFacts({ board, job }: { board: Day; job: Job }) {
  const deliveries = useDeliveries(board.day, Boolean(job.driver_id));
  // The board leaves these out, since it carries hundreds of jobs.
  const load = () => read(api.GET("/api/v1/orders/{order_id}/detail", onJob(job)));
  const live = useLive(load, [job.id, board.version], ["orders"]);
  useEffect(() => steps.listen((step) => step?.order_id === job.id && live.reload()), [job.id]);
  const { order, progress } = live.data ?? {};
  const times = [
    [statusName("en_route"), progress?.en_route_at],
    [statusName("on_site"), progress?.on_site_at],
    [t("At the delivery"), progress?.at_delivery_at],
    [statusName("done"), progress?.done_at],
  ] as const;
  const tapped = times.flatMap(([name, at]) => (at ? `${name} ${timeText(at)}` : []));
  const lift = [tonnes(order?.lift_t ?? null), metres(order?.radius_m ?? null)]
    .filter(Boolean)
    .join(" × ");
  const contact = (order?.site_contact || job.site_phone) && (
    <>
      {order?.site_contact}{" "}
      {job.site_phone && (
        <PhoneLink phone={job.site_phone} phone_links={order?.site_phone_links ?? []} />
      )}
    </>
  );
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
        {job.status === "on_site" && progress?.at_delivery_at && (
          <Badge tone="moving">{t("At the delivery")}</Badge>
        )}
        {holder && <HeardBadge holder={holder} />}
        {minutes ? <Badge tone="warn">{t("{minutes} min late", { minutes })}</Badge> : null}
        {job.expected_end && (
          <Badge tone="warn">
            {t("Busy until about {time}", { time: timeText(job.expected_end) })}
          </Badge>
        )}
        {(job.pinned || job.kept_out) && <Badge tone="info">{t("Pinned")}</Badge>}
        {job.tandem && <Badge tone="info">{t("Tandem lift")}</Badge>}
        {tone && <Badge tone={tone}>{liking}</Badge>}
        {job.reach_unconfirmed && <Badge tone="warn">{t("Reach not confirmed")}</Badge>}
      </div>
      <HoldNotice hold={job.hold}>
        {job.hold?.stop_work && <Link href="/board/stops">{t("Manage the stop")}</Link>}
      </HoldNotice>
      <Facts
        items={[
          ...tripFacts({ ...job, nature: null, waypoints: order?.waypoints }),
          [
            t("Load"),
            [loadText(job.nature), lift, craneText(job.moment)].filter(Boolean).join(" · "),
          ],
          [
            t("Hire"),
            order?.hire_id && <Link href={`/hires/${order.hire_id}`}>H{order.hire_id}</Link>,
          ],
          [t("Saved sites"), order && [...new Set(siteNames(order))].join(", ")],
          [t("Site contact"), contact],
          [t("Notes"), order?.notes && <span class="lines">{order.notes}</span>],
          [t("Lorry"), plate && `${plate} · ${job.driver}`],
          [t("Subcontractor"), job.subcontractor],
          [t("Steps"), tapped.join(" · ")],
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
