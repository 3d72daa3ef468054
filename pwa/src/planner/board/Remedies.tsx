/** What can be done about a row of "Needs you", or about all the rows of a kind at once. */

import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api } from "../../shared/api";
import { hints } from "../../shared/hints";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { confirmFigures } from "../../shared/ui/Doubts";
import { Form } from "../../shared/ui/Form";
import type { Opened } from "./DayActions";
import { type Day, type Job, moveJob, refresh } from "./day";
import type { Show } from "./JobButton";
import { alertsOf, dismissable, type Group, type Need } from "./needGroups";

export interface RemedyProps {
  board: Day;
  show: Show;
  open: (opened: Opened) => void;
}

const WANT_A_LORRY: Need["kind"][] = ["not-placed", "declined", "breaks-rule", "knock-on"];

const refreshAlerts = () => hints.set({ topic: "alerts", date: null, own: true });
const dismiss = (ids: number[]) =>
  api.POST("/api/v1/alerts/dismiss", { body: { ids } }).finally(refreshAlerts);

export function Remedies(props: RemedyProps & { need: Need }) {
  const { need } = props;
  return (
    <>
      <Remedy {...props} />
      {need.doubt_key && <Confirm need={need} doubt={need.doubt_key} />}
      {need.alert_id && (
        <Action look="quiet small" run={() => dismiss(need.alerts)}>
          {t("Dismiss")}
        </Action>
      )}
    </>
  );
}

export function ForAll({ group, board, open }: RemedyProps & { group: Group }) {
  // Those that were listed when the planner asked, and none that came in since.
  const [asked, ask] = useState<Group["needs"]>();
  const ofTheDay = group.needs.filter(({ day }) => day === board.day);
  const several = (test: (need: Group["needs"][number]) => boolean) =>
    ofTheDay.filter(test).length > 1;
  const stale = dismissable(group);
  const count = stale.length;
  return (
    <>
      {several(({ kind }) => WANT_A_LORRY.includes(kind)) && (
        <Action look="quiet small" run={() => open({ dialog: "replan" })}>
          {t("Find lorries for all")}
        </Action>
      )}
      {several(({ concern }) => concern === "offers") && (
        <Link class="button quiet small" href={`/subcontracting?date=${board.day}`}>
          {t("All offers")}
        </Link>
      )}
      {several(({ kind }) => kind === "not-accepted") && (
        <Action look="quiet small" run={() => open({ dialog: "drivers" })}>
          {t("All drivers")}
        </Action>
      )}
      {count > 1 && (
        <Action look="quiet small" run={() => ask(stale)}>
          {count === group.needs.length ? t("Dismiss all") : t("Dismiss {count}", { count })}
        </Action>
      )}
      {asked && <DismissDialog needs={asked} onClose={() => ask(undefined)} />}
    </>
  );
}

function DismissDialog({ needs, onClose }: { needs: Group["needs"]; onClose: () => void }) {
  return (
    <Dialog title={t("Dismiss these {count}?", { count: needs.length })} onClose={onClose}>
      <Form action={t("Dismiss them")} submit={() => dismiss(alertsOf(needs)).then(onClose)}>
        <ul class="reasons">
          {needs.map((need) => (
            <li key={need.alert_id}>{need.message}</li>
          ))}
        </ul>
        <p class="muted">{t("They leave every planner's board. The jobs do not change.")}</p>
      </Form>
    </Dialog>
  );
}

function Remedy({ need, board, show, open }: RemedyProps & { need: Need }) {
  const { kind, concern, order_id, day } = need;
  const job = board.jobs.find(({ id }) => id === order_id);
  const button = (label: string, run: () => unknown) => (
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
  if (kind === "knock-on" && job) {
    const to = need.move_to;
    const move = () => to && moveJob(board, job, to.lorry_id).finally(refresh);
    return to
      ? button(t("Move to {lorry}", { lorry: to.plate }), move)
      : button(t("Find a lorry"), () => open({ dialog: "replan", cause: need.message }));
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
    refreshAlerts();
  };
  return (
    <Action look="quiet small" run={confirm}>
      {t("It is right")}
    </Action>
  );
}
