import { useState } from "preact/hooks";
import { NextStep } from "../planner/fleet/FirstSteps";
import { ImportLink } from "../planner/sheets/ImportLink";
import { api, type Model, readAll } from "../shared/api";
import { moneyText, numberText } from "../shared/format";
import { t } from "../shared/language";
import { PLANNERS } from "../shared/roles";
import { hasRole } from "../shared/session";
import { dayText } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Downloads } from "../shared/ui/Downloads";
import { FigureTable, type TableColumn } from "../shared/ui/Figures";
import { Loaded } from "../shared/ui/Loaded";
import { Empty } from "../shared/ui/Text";
import { useLive } from "../shared/useLive";
import { Frame } from "./Frame";
import { RateCardDialog } from "./RateCardDialog";
import { RepricingNotice } from "./Repricing";

type Card = Model["RateCardView"];

export default function Rates() {
  const page = (cursor?: string) =>
    api.GET("/api/v1/rate-cards", { params: { query: { cursor } } });
  const live = useLive(() => readAll(page), [], ["bills"]);
  const [open, setOpen] = useState<Partial<Card>>();
  return (
    <Frame>
      {hasRole(PLANNERS) && <NextStep />}
      <RepricingNotice />
      <div class="row apart">
        <p class="muted">{t("A job is charged as the smallest class that can do it.")}</p>
        <div class="row">
          <Downloads path="/rate-cards/download" />
          {hasRole(PLANNERS) && <ImportLink kind="rates" look="small" />}
          {hasRole(PLANNERS) && (
            <Action look="primary" run={() => setOpen({})}>
              {t("Add a rate card")}
            </Action>
          )}
        </div>
      </div>
      <Loaded live={live}>
        {(cards) =>
          cards.length ? (
            [...new Set(cards.map(({ customer }) => customer))].map((customer) => (
              <section key={customer} class="stack tight bill-rates">
                <h2>{customer ?? t("Standard rates")}</h2>
                <Cards cards={cards.filter((card) => card.customer === customer)} edit={setOpen} />
              </section>
            ))
          ) : (
            <Empty icon="bill" title={t("No rate cards yet.")}>
              {t("Add one for each class of crane. Orders then show their price.")}
            </Empty>
          )
        }
      </Loaded>
      {open && (
        <RateCardDialog
          key={open.id}
          card={open}
          onCopy={() => setOpen({ ...open, id: undefined })}
          onClose={() => setOpen(undefined)}
        />
      )}
    </Frame>
  );
}

function Cards({ cards, edit }: { cards: Card[]; edit: (card: Card) => void }) {
  return <FigureTable rows={cards} columns={columns(edit, cards)} />;
}

function columns(edit: (card: Card) => void, cards: Card[]): TableColumn<Card>[] {
  const ifUsed = (field: keyof Card, heading: string) =>
    cards.some((card) => card[field] !== null)
      ? [{ heading, cell: (card: Card) => card[field] !== null && moneyText(String(card[field])) }]
      : [];
  const surcharge = (percent: number) => percent > 0 && `+${numberText(percent)}%`;
  const withNote = (amount: string | number, note: string) => (
    <span>
      {moneyText(amount)} <small class="muted">{note}</small>
    </span>
  );
  const name = (card: Card) => t("{size} t·m", { size: numberText(card.ton_metres) });
  return [
    {
      heading: t("Class"),
      cell: (card) => (
        <span>
          {hasRole(PLANNERS) ? (
            <Action look="quiet small" run={() => edit(card)}>
              {name(card)}
            </Action>
          ) : (
            name(card)
          )}{" "}
          {card.starts_on && (
            <small class="muted">{t("from {day}", { day: dayText(card.starts_on, true) })}</small>
          )}
        </span>
      ),
    },
    { heading: t("Hourly rate"), cell: (card) => moneyText(card.hourly_rate) },
    { heading: t("Minimum"), cell: (card) => t("{hours} h", { hours: card.minimum_hours }) },
    ...ifUsed("half_day_rate", t("Half-day rate")),
    ...ifUsed("day_rate", t("Day rate")),
    ...ifUsed("waiting_rate", t("Waiting time")),
    {
      heading: t("Overtime"),
      cell: ({ overtime_rate, overtime_after_hours: hours }) =>
        overtime_rate && withNote(overtime_rate, t("after {hours} h", { hours })),
    },
    { heading: t("Night"), cell: (card) => surcharge(card.night_percent) },
    { heading: t("Holiday"), cell: (card) => surcharge(card.holiday_percent) },
    {
      heading: t("Late cancellation"),
      cell: ({ cancellation_fee, cancellation_hours: hours }) =>
        Number(cancellation_fee) > 0 &&
        withNote(cancellation_fee, t("within {hours} h", { hours })),
    },
    { heading: t("Tax"), cell: (card) => surcharge(card.tax_percent) },
  ];
}
