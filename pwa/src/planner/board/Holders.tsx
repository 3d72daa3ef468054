/** Those who have a job on hold: whether they have heard, and how to reach them. */

import { useState } from "preact/hooks";
import { api, type Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { statusName } from "../../shared/ui/Status";
import { Badge } from "../../shared/ui/Text";
import { type Day, isUnderWay, refresh } from "./day";
import { Reach } from "./Reach";

export type Holder = Model["HolderView"];

const SHOWN_AT_FIRST = 4;

export const holdersOn = (board: Day) => board.needs.flatMap((need) => need.holders ?? []);

export function HeardBadge({ holder }: { holder: Holder }) {
  if (!holder.heard) return <Badge tone="bad">{t("Not acknowledged")}</Badge>;
  return <Badge tone="plain">{holder.by_phone ? t("Told by phone") : t("Acknowledged")}</Badge>;
}

export function ReachHolder({ holder }: { holder: Holder }) {
  const jobs = holder.jobs.map(({ order_id, told_at }) => ({ order_id, told_at }));
  const told = () => api.POST("/api/v1/holds/calls", { body: { jobs } }).finally(refresh);
  return (
    <>
      <Reach to={holder} />
      {!holder.heard && (
        <Action look="small" run={told}>
          {t("I told them")}
        </Action>
      )}
    </>
  );
}

/** For a stop, which can have a hundred holders. */
export function Unheard({ holders }: { holders: Holder[] }) {
  const [all, setAll] = useState(false);
  const unheard = holders.filter((holder) => !holder.heard);
  const counts = { count: unheard.length, total: holders.length };
  if (!holders.length) return null;
  if (!unheard.length) return <div class="unheard muted">{t("Everyone has acknowledged.")}</div>;
  return (
    <div class="unheard">
      <div class="row">
        <b class="fault">{t("Not acknowledged: {count} of {total}", counts)}</b>
        {unheard.length > SHOWN_AT_FIRST && (
          <button type="button" class="button quiet small" onClick={() => setAll(!all)}>
            {all ? t("Show fewer") : t("List them all")}
          </button>
        )}
      </div>
      <ol aria-label={t("Not acknowledged")}>
        {(all ? unheard : unheard.slice(0, SHOWN_AT_FIRST)).map((holder) => {
          const [first] = holder.jobs;
          return (
            <li key={holder.name}>
              <span>
                {holder.name}{" "}
                {first && isUnderWay(first) && <Badge tone="bad">{statusName(first.status)}</Badge>}
              </span>
              <div class="row">
                <ReachHolder holder={holder} />
              </div>
            </li>
          );
        })}
      </ol>
    </div>
  );
}
