import { Link } from "wouter-preact";
import type { Model } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, timeText, today } from "../../shared/time";
import { Badge, type Tone } from "../../shared/ui/Text";

type Day = Model["WeekDayView"];
type Load = Model["ClassLoadView"];

function dayVerdict({ short, short_if_renewed, closed, orders, loads }: Day): [Tone, string] {
  if (short_if_renewed) return ["bad", t("{count} short", { count: short })];
  if (short) return ["warn", t("Renew papers")];
  if (closed) return ["plain", t("Closed day")];
  const busy = orders > 0 || loads.some(({ needed }) => needed);
  return busy ? ["good", t("Enough lorries")] : ["plain", t("No orders")];
}

function loadVerdict(load: Load): [Tone, string] {
  const { needed, able, spare, short, short_at, short_if_renewed } = load;
  if (short_if_renewed && short_at)
    return ["bad", t("{count} short at {time}", { count: short, time: timeText(short_at) })];
  if (short) return ["warn", t("{count} short unless renewed", { count: short })];
  if (needed > able) return ["info", t("Uses larger cranes")];
  if (spare) return [needed ? "good" : "plain", t("{count} spare", { count: spare })];
  if (!able) return ["plain", ""];
  return ["info", needed === able ? t("Full") : t("Helps smaller jobs")];
}

export function WeekDay({ day, classes }: { day: Day; classes: Model["WeekClassView"][] }) {
  const [tone, verdict] = dayVerdict(day);
  const counts = [
    day.orders > 0 && t("Orders: {count}", { count: day.orders }),
    day.subcontracted > 0 && t("Subcontracted: {count}", { count: day.subcontracted }),
    day.closed && day.short > 0 && t("Closed day"),
  ];
  return (
    <section class={day.day === today() ? "week-day today" : "week-day"}>
      <header>
        <h3>
          <Link href={`/board?date=${day.day}`}>{dayText(day.day)}</Link>
        </h3>
        <Badge tone={tone}>{verdict}</Badge>
        <small class="muted">
          {counts.map((count) => count && <span key={String(count)}>{count}</span>)}
        </small>
      </header>
      {day.loads.map((load, place) => (
        <ClassLoad key={place} load={load} size={classes[place]?.ton_metres} />
      ))}
      <footer>
        <Pencilled day={day} />
        {day.away.map(({ reason, plates }) => (
          <Note
            key={reason}
            title={reason.charAt(0).toUpperCase() + reason.slice(1)}
            items={plates}
          />
        ))}
        {day.lapsing.length > 0 && <Note title={t("Last day of papers")} items={day.lapsing} />}
      </footer>
    </section>
  );
}

function ClassLoad({ load, size }: { load: Load; size?: number | null }) {
  const [tone, verdict] = loadVerdict(load);
  const { pencilled = 0 } = load;
  if (!size && !load.needed && !pencilled) return <span />;
  const share = load.able ? 1 - load.spare / load.able : Math.sign(load.needed);
  return (
    <p class={`week-load tone-${tone}`} style={{ "--share": share }}>
      <span>{size ? t("{size} t·m", { size: numberText(size) }) : t("Larger")}</span>
      <b>{t("{needed} of {able}", { needed: load.needed, able: load.able })}</b>
      <small>{verdict}</small>
      {pencilled > 0 && (
        <small class="pencilled">{t("+{count} quoted", { count: pencilled })}</small>
      )}
    </p>
  );
}

function Pencilled({ day: { quotes = [], short, short_if_accepted = 0 } }: { day: Day }) {
  if (!quotes.length && short_if_accepted <= short) return null;
  return (
    <div class="week-quotes">
      <b>{t("Open quotes")}</b>
      {quotes.map(({ id, customer, lorries }) => (
        <Link key={id} href={`/orders/quotes/${id}`}>{`${customer} × ${lorries}`}</Link>
      ))}
      {short_if_accepted > short && (
        <span class="fault">{t("{count} short if accepted", { count: short_if_accepted })}</span>
      )}
    </div>
  );
}

function Note({ title, items }: { title: string; items: string[] }) {
  return (
    <details>
      <summary>{t("{name} ({count})", { name: title, count: items.length })}</summary>
      <ul>
        {items.map((item) => (
          <li key={item}>{item}</li>
        ))}
      </ul>
    </details>
  );
}
