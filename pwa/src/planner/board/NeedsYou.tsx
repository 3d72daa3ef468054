import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model } from "../../shared/api";
import { hints } from "../../shared/hints";
import { t } from "../../shared/language";
import { nearDayText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { confirmFigures } from "../../shared/ui/Doubts";
import { Icon } from "../../shared/ui/Icon";
import { Badge } from "../../shared/ui/Text";
import type { Opened } from "./DayActions";
import { useDeliveries } from "./Drivers";
import type { Day, Job } from "./day";
import { HeardBadge, ReachHolder, Unheard } from "./Holders";
import type { Show } from "./JobButton";
import { Reach } from "./Reach";

type Need = Model["BoardNeed"] & { alerts: number[] };

interface Props {
  board: Day;
  show: Show;
  open: (opened: Opened) => void;
}

const SHOWN_AT_FIRST = 3;

/** One plan can send a dozen offers that nobody receives, and they would bury all else. */
function folded(needs: Day["needs"]): Need[] {
  return needs.flatMap((need) => {
    const alike =
      need.kind === "offer-unreachable"
        ? needs.filter(({ kind, day }) => kind === need.kind && day === need.day)
        : [need];
    const alerts = alike.flatMap(({ alert_id }) => alert_id ?? []);
    if (alike.length === 1) return { ...need, alerts };
    if (alike[0] !== need) return [];
    const message = t("{count} offers have reached nobody. Share them on WhatsApp, or ring.", {
      count: alike.length,
    });
    return { ...need, alerts, message, order_id: null };
  });
}

/** A stop, or someone under way who has not heard of a hold, is never folded away. */
const mustBeSeen = ({ kind, holders }: Need) =>
  kind === "stop-work" ||
  (["stranded", "still-working"].includes(kind) && holders?.some((holder) => !holder.heard));

export function NeedsYou(props: Props) {
  const { jobs, day } = props.board;
  const needs = folded(props.board.needs);
  const [all, setAll] = useState(false);
  const deliveries = useDeliveries(
    day,
    needs.some((need) => need.concern === "driver" && !need.holders?.length),
  );
  if (!needs.length) {
    return jobs.length ? (
      <p class="needs-nothing">
        <Icon name="check" /> {t("Nothing needs you now.")}
      </p>
    ) : null;
  }
  const first = needs.filter((need, place) => place < SHOWN_AT_FIRST || mustBeSeen(need));
  const shown = all || needs.length === first.length + 1 ? needs : first;
  return (
    <section class="card needs" aria-label={t("Needs you")}>
      <div class="row apart">
        <h2 class="row">
          {t("Needs you")} <Badge tone="bad">{needs.length}</Badge>
        </h2>
        {(all || shown.length < needs.length) && (
          <button type="button" class="button quiet small" onClick={() => setAll(!all)}>
            {all ? t("Show fewer") : t("Show all {count}", { count: needs.length })}
          </button>
        )}
      </div>
      <ul>
        {shown.map((need) => {
          const job = jobs.find(({ id }) => id === need.order_id);
          const isStop = need.kind === "stop-work";
          const holder = isStop ? undefined : need.holders?.[0];
          const delivery =
            job &&
            need.concern === "driver" &&
            deliveries.data?.find(({ driver_id }) => driver_id === job.driver_id);
          return (
            <li key={need.alert_id ?? need.message}>
              <span>
                <Badge tone={need.tone ?? "warn"}>{need.label}</Badge>
              </span>
              <p>
                {need.message}{" "}
                {need.day && need.day !== day && need.kind !== "other-day" && (
                  <span class="muted">{nearDayText(need.day)}</span>
                )}{" "}
                {holder && <HeardBadge holder={holder} />}
              </p>
              <div class="row">
                {holder ? <ReachHolder holder={holder} /> : delivery && <Reach to={delivery} />}
                <Remedy {...props} need={need} />
                {need.doubt_key && <Confirm need={need} doubt={need.doubt_key} />}
                {need.alert_id && <Dismiss alerts={need.alerts} />}
              </div>
              {isStop && <Unheard holders={need.holders ?? []} />}
            </li>
          );
        })}
      </ul>
    </section>
  );
}

function Remedy({ need, board, show, open }: Props & { need: Need }) {
  const { kind, concern, order_id, day } = need;
  const job = board.jobs.find(({ id }) => id === order_id);
  const button = (label: string, run: () => void) => (
    <Action look="small" run={run}>
      {label}
    </Action>
  );
  const link = (label: string, href: string) => (
    <Link class="button small" href={href}>
      {label}
    </Link>
  );
  if (kind === "papers") return link(t("Open papers"), "/fleet/papers");
  if (kind === "doubt") {
    return order_id
      ? link(t("Open order"), `/orders/${order_id}`)
      : link(t("Open lorry"), `/fleet?lorry=${need.lorry_id}`);
  }
  if (kind === "not-checked") return link(t("See who"), `/fleet/checks?date=${day}`);
  if (kind === "unsafe" || kind === "defect") {
    const hit = (one: Job) => one.lorry_id === need.lorry_id && one.status !== "done";
    const preview = () => open({ dialog: "replan", cause: need.message });
    return (
      <>
        {kind === "unsafe" && board.jobs.some(hit) && button(t("Move its jobs"), preview)}
        {need.defect_id
          ? link(t("Sign off"), `/fleet/checks?defect=${need.defect_id}`)
          : link(t("Open defects"), "/fleet/checks")}
      </>
    );
  }
  if (kind === "stop-work") return link(t("Manage the stop"), "/board/stops");
  if (kind === "after-stop") return link(t("Rebook or cancel"), "/board/stops");
  if (kind === "unanswered") return button(t("See who"), () => open({ dialog: "drivers" }));
  if (concern === "offers") {
    const which = order_id ? `&order=${order_id}` : "";
    return link(t("Open offers"), `/subcontracting?date=${day ?? board.day}${which}`);
  }
  if (kind === "breakdown" && need.lorry_id && day === board.day) {
    const lorryId = need.lorry_id;
    return button(t("Lorry broke down"), () => open({ dialog: "trouble", kind, lorryId }));
  }
  if (order_id && (concern === "order" || (!job && day === board.day))) {
    return link(t("Open order"), `/orders/${order_id}`);
  }
  if (order_id) {
    const label = kind === "stranded" ? t("Send relief") : t("Open job");
    return button(label, () => show(order_id, day ?? board.day));
  }
  if (!day) return null;
  if (day !== board.day) return button(t("Open day"), () => show(undefined, day));
  return button(t("Find lorries"), () => open({ dialog: "replan" }));
}

function Confirm({ need, doubt }: { need: Need; doubt: string }) {
  const confirm = async () => {
    await confirmFigures(need, [doubt]);
    hints.set({ topic: "alerts", date: null, own: true });
  };
  return (
    <Action look="quiet small" run={confirm}>
      {t("It is right")}
    </Action>
  );
}

function Dismiss({ alerts }: { alerts: number[] }) {
  const dismiss = async () => {
    for (const alert_id of alerts) {
      await api.DELETE("/api/v1/alerts/{alert_id}", { params: { path: { alert_id } } });
    }
    hints.set({ topic: "alerts", date: null, own: true });
  };
  return (
    <Action look="quiet small" run={dismiss}>
      {t("Dismiss")}
    </Action>
  );
}
