import { Link } from "wouter-preact";
import type { Model } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, momentText } from "../../shared/time";
import { periodText } from "../../shared/ui/PeriodPicker";
import { Badge, Facts, Notice } from "../../shared/ui/Text";
import { roundMoneyText } from "../figures";

type Found = Model["ReplayFindings"];
type Change = Model["FleetChangeFinding"];
const FEW_DAYS = 28;

export function Findings({ replay, findings }: { replay: Model["ReplayView"]; findings: Found }) {
  // With every day left out, a saving of nothing would be no finding.
  if (!(findings.paid_jobs + findings.estimated_jobs + findings.unpriced_jobs)) {
    return <Caveats findings={findings} />;
  }
  return (
    <>
      <h2>
        {t("What the replay found")} <span class="muted report-period">{periodText(replay)}</span>
      </h2>
      <Caveats findings={findings} />
      <div class="replay-findings">
        {findings.changes.map((change, place) => (
          <Finding key={place} change={change} days={findings.days} />
        ))}
      </div>
      {findings.beyond_fleet_jobs > 0 && (
        <Notice tone="info">
          {t(
            "Jobs beyond every lorry's crane, reach, load chart, deck or equipment: {count}, costing {amount} in hire. Only a different lorry could keep them.",
            {
              count: numberText(findings.beyond_fleet_jobs),
              amount: roundMoneyText(findings.beyond_fleet_cost),
            },
          )}
        </Notice>
      )}
      <small class="muted">
        {t(
          "Each is set against the best plans for the fleet as it was, whose hire cost is {amount}. Jobs at the price paid: {paid}. At an estimated price: {estimated}. Replayed {time}.",
          {
            amount: roundMoneyText(findings.hire_cost),
            paid: numberText(findings.paid_jobs),
            estimated: numberText(findings.estimated_jobs),
            time: momentText(replay.started_at),
          },
        )}
      </small>
    </>
  );
}

function Finding({ change, days }: { change: Change; days: number }) {
  const more = change.kind === "one-more";
  const lorry = { plate: change.plate, size: numberText(change.ton_metres) };
  const { monthly_cost, monthly_gain, unpriced_jobs } = change;
  return (
    <section class="card stack tight">
      <h3>
        {more
          ? t("One more like {plate} ({size} t·m)", lorry)
          : t("Without {plate} ({size} t·m)", lorry)}
      </h3>
      {monthly_gain !== null && (
        <p>
          <Verdict gain={monthly_gain} whole={!unpriced_jobs} />
        </p>
      )}
      <Facts
        items={[
          [
            more ? t("Hire saved a month") : t("Hire added a month"),
            <b key="hire">{roundMoneyText(change.monthly_hire_cost)}</b>,
          ],
          [t("Its cost a month"), monthly_cost !== null && roundMoneyText(monthly_cost)],
          [
            more ? t("Hire saved in the period") : t("Hire added in the period"),
            roundMoneyText(change.hire_cost),
          ],
          [t("Days it matters"), t("{count} of {total}", { count: change.days, total: days })],
          [
            more ? t("Unpriced jobs kept") : t("Unpriced jobs lost"),
            unpriced_jobs > 0 && numberText(unpriced_jobs),
          ],
        ]}
      />
    </section>
  );
}

/** Where jobs with no price change hands, the money is not the whole answer. */
function Verdict({ gain, whole }: { gain: number; whole: boolean }) {
  if (!whole) return <Badge tone="warn">{t("Cannot tell without prices")}</Badge>;
  if (Math.abs(gain) < 0.5) return <Badge tone="plain">{t("It breaks even")}</Badge>;
  const amount = roundMoneyText(Math.abs(gain));
  return gain < 0 ? (
    <Badge tone="bad">{t("{amount} a month worse off", { amount })}</Badge>
  ) : (
    <Badge tone="good">{t("{amount} a month better off", { amount })}</Badge>
  );
}

function Caveats({ findings }: { findings: Found }) {
  const { days, unpriced_jobs, unproven_days, refused_days } = findings;
  return (
    <>
      {unpriced_jobs > 0 && (
        <Notice tone="warn">
          {t("Jobs with no hire price, which the money leaves out: {count}.", {
            count: numberText(unpriced_jobs),
          })}{" "}
          <Link href="/subcontracting/pool">{t("Add subcontractors' prices")}</Link>
        </Notice>
      )}
      {unproven_days > 0 && (
        <Notice tone="warn">
          {t("Days whose best plan was not proven, so the figures may be a little out: {count}.", {
            count: unproven_days,
          })}
        </Notice>
      )}
      {refused_days.map(({ day, cause }) => (
        <Notice key={day} tone="warn">
          {t("{day} is left out.", { day: dayText(day) })} {cause}
        </Notice>
      ))}
      {days < FEW_DAYS && (
        <p class="muted">{t("This is under four weeks, so a month's figure is rough.")}</p>
      )}
    </>
  );
}
