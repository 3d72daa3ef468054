import "./needs.css";
import { useEffect, useRef, useState } from "preact/hooks";
import { t } from "../../shared/language";
import { nearDayText } from "../../shared/time";
import { Icon } from "../../shared/ui/Icon";
import { Badge } from "../../shared/ui/Text";
import { type Delivery, useDeliveries } from "./Drivers";
import { HeardBadge, ReachHolder, Unheard } from "./Holders";
import { type Group, groupsOf, type Need } from "./needGroups";
import { Reach } from "./Reach";
import { ForAll, Remedies, type RemedyProps } from "./Remedies";

const ROWS_IN_A_COLUMN = 5;
const ROWS_ABOVE_THE_JOBS = 1;

export function NeedsYou({ inColumn, ...props }: RemedyProps & { inColumn: boolean }) {
  const { needs, jobs, day, published_at } = props.board;
  const [chosen, choose] = useState<string | null>();
  const { data: deliveries } = useDeliveries(
    day,
    needs.some((need) => need.concern === "driver" && !need.holders?.length),
  );
  if (!needs.length) {
    return jobs.length && published_at ? (
      <p class="needs-nothing">
        <Icon name="check" /> {t("Nothing needs you now.")}
      </p>
    ) : null;
  }
  const groups = groupsOf(needs);
  const rest = groups.filter((group) => !group.safety);
  const safety = groups.filter((group) => group.safety);
  const rows = rest.flatMap((group) => group.bundles.flat()).length;
  const folds = rows > (inColumn ? ROWS_IN_A_COLUMN : ROWS_ABOVE_THE_JOBS);
  const atFirst = folds ? rest.slice(0, inColumn ? 1 : 0) : rest;
  const picked = rest.filter(({ label }) => label === chosen);
  const open = folds && (picked.length || chosen === null) ? picked : atFirst;
  return (
    <section class="card needs" aria-label={t("Needs you")}>
      <div class="needs-kinds">
        <h2>
          {t("Needs you")} <Badge tone="bad">{needs.length}</Badge>
        </h2>
        {folds &&
          rest.map((group) => (
            <button
              key={group.label}
              type="button"
              class={`badge tone-${group.tone}`}
              aria-expanded={open.includes(group)}
              onClick={() => choose(open.length === 1 && open[0] === group ? null : group.label)}
            >
              {group.label} <b>{group.needs.length}</b>
            </button>
          ))}
      </div>
      {[...safety, ...open].map((group) => (
        <Kind
          key={group.safety + group.label}
          {...props}
          {...{ group, deliveries }}
          asked={picked.includes(group)}
        />
      ))}
    </section>
  );
}

type Props = RemedyProps & { deliveries?: Delivery[] };

function Kind({ group, asked, ...props }: Props & { group: Group; asked: boolean }) {
  const title = useRef<HTMLHeadingElement>(null);
  // It opens below the rows about safety, which may fill the screen.
  useEffect(() => {
    if (asked) title.current?.scrollIntoView({ block: "nearest" });
  }, [asked]);
  const [all, setAll] = useState(false);
  const { label, needs, bundles, safety } = group;
  const shown = all || safety ? bundles : bundles.slice(0, ROWS_IN_A_COLUMN);
  return (
    <div class={`needs-kind tone-${group.tone}`}>
      <div class="row">
        <h3 ref={title}>
          {label}
          {needs.length > 1 && ` · ${needs.length}`}
        </h3>
        {bundles.flat().length > 1 && (
          <div class="row">
            <ForAll {...props} group={group} />
          </div>
        )}
      </div>
      <ul>
        {shown.map((bundle) => (
          <Bundle key={bundle[0]?.alert_id ?? bundle[0]?.message} {...props} needs={bundle} />
        ))}
      </ul>
      {shown.length < bundles.length && (
        <button type="button" class="button quiet small" onClick={() => setAll(true)}>
          {t("Show all {count}", { count: needs.length })}
        </button>
      )}
    </div>
  );
}

/** A driver with several rows is rung once. */
function Bundle({ needs, deliveries, ...props }: Props & { needs: Need[] }) {
  const [first] = needs;
  if (!first) return null;
  const delivery =
    first.concern === "driver" && deliveries?.find((one) => one.driver_id === first.driver_id);
  if (needs.length === 1) return <Row {...props} need={first} delivery={delivery || undefined} />;
  return (
    <li class="needs-driver">
      <div class="row">
        <b>{first.driver}</b>
        {delivery && <Reach to={delivery} />}
      </div>
      <ul>
        {needs.map((need) => (
          <Row key={need.alert_id ?? need.message} {...props} need={need} />
        ))}
      </ul>
    </li>
  );
}

function Row({ need, delivery, ...props }: RemedyProps & { need: Need; delivery?: Delivery }) {
  const isStop = need.kind === "stop-work";
  const holder = isStop ? undefined : need.holders?.[0];
  return (
    <li>
      <p>
        {need.message}{" "}
        {need.day && need.day !== props.board.day && need.kind !== "other-day" && (
          <span class="muted">{nearDayText(need.day)}</span>
        )}{" "}
        {holder && <HeardBadge holder={holder} />}
      </p>
      <div class="row">
        {holder ? <ReachHolder holder={holder} /> : delivery && <Reach to={delivery} />}
        <Remedies {...props} need={need} />
      </div>
      {isStop && <Unheard holders={need.holders ?? []} />}
    </li>
  );
}
