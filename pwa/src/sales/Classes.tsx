import { loadText } from "../customer/trip";
import { api, type Model, read } from "../shared/api";
import { moneyText, numberText } from "../shared/format";
import { t } from "../shared/language";
import { classText, metres, tonnes } from "../shared/requirements";
import { Downloads } from "../shared/ui/Downloads";
import { Loaded } from "../shared/ui/Loaded";
import { Empty, Facts, Heading } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { NewOrderButton, OrderTabs } from "./parts";

export default function Classes() {
  const live = useLive(() => read(api.GET("/api/v1/crane-classes")), [], ["fleet"]);
  return (
    <div class="stack">
      <Heading title={t("Crane classes")}>
        <NewOrderButton />
      </Heading>
      <OrderTabs />
      <p class="muted">
        {t("A class is weight times reach: 3 t at 8 m takes 24 tonne-metres (t·m).")}{" "}
        {t("Each figure is that of the best lorry in the class.")}{" "}
        {t("Where its load chart falls short we send a larger crane, at the same price.")}
      </p>
      <Loaded live={live}>
        {({ items, radii_m }) =>
          items.length ? (
            <>
              <div class="crane-classes">
                {items.map((crane) => (
                  <CraneClass key={crane.ton_metres} crane={crane} radii={radii_m} />
                ))}
              </div>
              <Downloads path="/crane-classes/download" />
            </>
          ) : (
            <Empty title={t("There are no lorries yet.")} />
          )
        }
      </Loaded>
    </div>
  );
}

function CraneClass({ crane, radii }: { crane: Model["CraneClassView"]; radii: number[] }) {
  const { lorries: count, hourly_rate, minimum_hours } = crane;
  const most = Math.max(...crane.lifts_t.map(Number));
  const lifts = radii.flatMap((radius, n) => {
    const lift = crane.lifts_t[n];
    return lift ? [{ radius, lift }] : [];
  });
  return (
    <section class="card stack">
      <div class="row apart">
        <h2>{classText(crane.ton_metres)}</h2>
        <span class="muted">{count === 1 ? t("1 lorry") : t("{count} lorries", { count })}</span>
      </div>
      {lifts.length ? (
        <ol class="lift-chart" aria-label={t("What it lifts at each reach")}>
          {lifts.map(({ radius, lift }) => (
            <li key={radius}>
              <strong>{tonnes(Math.floor(lift * 10) / 10 || lift)}</strong>
              <span class="lift-bar" style={{ height: `${(64 * lift) / most}px` }} />
              <span class="muted">{metres(radius)}</span>
            </li>
          ))}
        </ol>
      ) : (
        <p class="muted">{t("No reach is recorded for these lorries.")}</p>
      )}
      <Facts
        items={[
          [t("Longest reach"), metres(crane.reach_m)],
          [t("Carries"), tonnes(crane.payload_t)],
          [t("Deck length"), metres(crane.deck_length_m)],
          [t("Crane type"), crane.crane_types.map(loadText).join(", ")],
          [t("Equipment"), crane.features.map(loadText).join(", ")],
          [
            t("Price"),
            hourly_rate
              ? t("{rate} an hour, {hours} h minimum", {
                  rate: moneyText(hourly_rate),
                  hours: numberText(minimum_hours ?? 0),
                })
              : t("On request"),
          ],
        ]}
      />
    </section>
  );
}
