/** What each report leads with: its headline figures and its charts. */

import { Link, useSearch } from "wouter-preact";
import { t } from "../shared/language";
import { type Bar, BarChart } from "../shared/ui/BarChart";
import { Headlines } from "../shared/ui/Figures";
import { Notice, type Tone } from "../shared/ui/Text";
import { ColumnChart } from "./ColumnChart";
import { percentText, plainText, type Report, roundMoneyIn, timeLabel } from "./figures";

export interface ViewProps {
  report: Report;
  by?: string;
}

type Figures = Report["total"];
const MOST_BARS = 40;

function bars(rows: Report["rows"], keys: string[], note?: (figures: Figures) => string): Bar[] {
  return rows
    .filter(({ figures }) => keys.some((key) => figures[key] !== null))
    .map(({ label, figures }) => ({
      label,
      values: keys.map((key) => figures[key] ?? 0),
      note: note?.(figures),
    }));
}

const overTime = (rows: Bar[]) =>
  rows.map((row) => ({ ...row, label: timeLabel(row.label, true) }));
const toned = (rows: Bar[], tones: Tone[]) => rows.map((row, n) => ({ ...row, tone: tones[n] }));

/** A long ranking is cut short in the chart, and whole in the table. */
function Ranking({ rows, ...chart }: Parameters<typeof BarChart>[0]) {
  return (
    <div class="card stack">
      <BarChart {...chart} rows={rows.slice(0, MOST_BARS)} />
      {rows.length > MOST_BARS && <small class="muted">{t("The table below has the rest.")}</small>}
    </div>
  );
}

export function Revenue({ report, by }: ViewProps) {
  const [{ rows, total }, money] = [report, roundMoneyIn(report)];
  const parts = { series: [t("Margin"), t("Hire cost")], format: money };
  const title = t("Revenue");
  const loss = ({ margin }: Figures) =>
    margin && margin < 0 ? t("a loss of {amount}", { amount: money(-margin) }) : "";
  const stacks = bars(rows, ["margin", "cost"], loss);
  return (
    <>
      <Headlines
        items={[
          [t("Revenue"), money(total.revenue)],
          [t("Hire cost"), money(total.cost)],
          [t("Margin"), money(total.margin)],
          [t("Not yet invoiced"), money(total.unbilled)],
        ]}
      />
      {Boolean(total.unpriced) && (
        <Notice tone="warn">
          {t("Jobs that no rate card covers, and that count as no revenue: {count}.", {
            count: plainText(total.unpriced),
          })}{" "}
          <Link href="/bills/rates">{t("Rate cards")}</Link>
        </Notice>
      )}
      {by === "time" ? (
        <div class="card">
          <ColumnChart title={title} rows={overTime(stacks)} {...parts} />
        </div>
      ) : (
        <Ranking title={title} rows={stacks} {...parts} />
      )}
    </>
  );
}

export function Utilisation({ report: { rows, total } }: ViewProps) {
  const crane = ({ ton_metres }: Figures) => t("{size} t·m", { size: plainText(ton_metres) });
  const named = rows.map((row) => ({ ...row, label: `${row.label} · ${crane(row.figures)}` }));
  return (
    <>
      <Headlines
        items={[
          [t("Utilisation"), percentText(total.utilisation)],
          [t("Hours booked"), plainText(total.hours)],
          [t("Jobs"), plainText(total.jobs)],
          [t("Lorries"), plainText(rows.length)],
        ]}
      />
      <div class="card">
        <BarChart
          title={t("Utilisation of each lorry")}
          rows={bars(named, ["utilisation"])}
          format={percentText}
          most={100}
        />
      </div>
    </>
  );
}

export function Subcontracting({ report }: ViewProps) {
  const [{ rows, total }, money] = [report, roundMoneyIn(report)];
  const search = useSearch();
  return (
    <>
      <Headlines
        items={[
          [t("Hire cost"), money(total.cost)],
          [t("Tonnage"), plainText(total.tonnage)],
          [t("Jobs"), plainText(total.jobs)],
          [t("Days needed"), plainText(total.days)],
        ]}
      />
      <p class="no-print">
        <Link href={`/reports/next-crane?${search}`}>
          {t("Would one more lorry pay for itself?")}
        </Link>
      </p>
      <div class="columns report-pair">
        <Ranking title={t("Hire cost")} rows={bars(rows, ["cost"])} format={money} />
        <Ranking title={t("Tonnage")} rows={bars(rows, ["tonnage"])} format={plainText} />
      </div>
    </>
  );
}

export function Satisfaction({ report: { rows, total } }: ViewProps) {
  const tones: Tone[] = ["good", "good", "info", "info", "warn", "plain"];
  const satisfied = (key: string) =>
    rows.slice(0, 2).reduce((sum, { figures }) => sum + (figures[key] ?? 0), 0);
  const byJobs = bars(rows, ["jobs"], ({ share }) => percentText(share));
  return (
    <>
      <Headlines
        items={[
          [t("Very high or high"), percentText((100 * satisfied("jobs")) / (total.jobs ?? 1))],
          [t("Satisfied tonnage"), plainText(satisfied("tonnage"))],
          [t("Jobs"), plainText(total.jobs)],
        ]}
      />
      <div class="columns report-pair">
        <Ranking title={t("Jobs")} rows={toned(byJobs, tones)} format={plainText} />
        <Ranking
          title={t("Tonnage")}
          rows={toned(bars(rows, ["tonnage"]), tones)}
          format={plainText}
        />
      </div>
    </>
  );
}

export function Ratings({ report: { rows, total }, by }: ViewProps) {
  const count = ({ rated }: Figures) => t("from {count}", { count: plainText(rated) });
  const stars = bars(rows, ["rated"], ({ share }) => percentText(share));
  return (
    <>
      <Headlines
        items={[
          [t("Mean rating"), plainText(total.mean)],
          [t("Ratings"), plainText(total.rated)],
          [t("Jobs rated"), percentText((100 * (total.rated ?? 0)) / (total.jobs ?? 1))],
          [t("One or two stars"), plainText(total.poor)],
        ]}
      />
      {by === "stars" ? (
        <Ranking
          title={t("Ratings")}
          rows={toned(stars, ["good", "good", "plain", "warn", "bad"])}
          format={plainText}
        />
      ) : (
        <Ranking
          title={t("Mean rating")}
          rows={bars(rows, ["mean"], count)}
          format={(mean) => mean.toFixed(2)}
          most={5}
        />
      )}
    </>
  );
}

export function Punctuality({ report: { rows, total }, by }: ViewProps) {
  return (
    <>
      <Headlines
        items={[
          [t("Punctuality"), percentText(total.punctuality)],
          [t("Arrivals"), plainText(total.jobs)],
          [t("Late"), plainText(total.late)],
          [t("Mean minutes late"), plainText(total.minutes_late)],
        ]}
      />
      {by === "time" ? (
        <div class="card">
          <ColumnChart
            title={t("Arrivals")}
            rows={overTime(bars(rows, ["on_time", "late"]))}
            series={[t("On time"), t("Late")]}
            format={plainText}
          />
        </div>
      ) : (
        <Ranking
          title={t("Punctuality")}
          rows={bars(rows, ["punctuality"])}
          format={percentText}
          most={100}
        />
      )}
    </>
  );
}
