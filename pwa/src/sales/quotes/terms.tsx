/** A quote's terms, drawn alike for the office and the customer. */

import { loadText } from "../../customer/trip";
import type { Model } from "../../shared/api";
import { moneyText, numberText, zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { classText, figureFacts, metres, tonnes } from "../../shared/requirements";
import { DAY_MS, dayOf, dayText, MINUTE_MS, spanText, timeText } from "../../shared/time";
import { Badge, Facts, type Tone } from "../../shared/ui/Text";
import "./quotes.css";

type Terms = Omit<Model["QuoteLinkView"], "orders" | "not_booked">;
type Day = Model["QuotedDay"];

const DAYS_LISTED = 7;

const LOOKS: Record<Terms["state"], [Tone, () => string]> = {
  open: ["info", () => t("Awaiting an answer")],
  accepted: ["good", () => t("Accepted")],
  declined: ["plain", () => t("Declined")],
  withdrawn: ["plain", () => t("Withdrawn")],
  expired: ["warn", () => t("Expired")],
  overtaken: ["warn", () => t("Expired")],
};

export function QuoteBadge({ quote: { state, fault } }: { quote: Model["QuoteView"] }) {
  if (fault) return <Badge tone="bad">{t("Not booked")}</Badge>;
  return <Badge tone={LOOKS[state][0]}>{LOOKS[state][1]()}</Badge>;
}

export function daysText(days: Day[]): string {
  const [first = "", ...others] = days.map(({ start }) => dayText(dayOf(start)));
  if (!others.length) return first;
  return t("{count} days, {first} – {last}", {
    count: days.length,
    first,
    last: others.at(-1) ?? "",
  });
}

function Days({ days }: { days: Day[] }) {
  if (days.length === 1) return <>{days.map(({ start }) => dayText(dayOf(start), true))}</>;
  const each = days.map(({ start }) => dayText(dayOf(start))).join(" · ");
  if (days.length > DAYS_LISTED) {
    return (
      <details class="quoted-days">
        <summary>{daysText(days)}</summary>
        <small class="muted">{each}</small>
      </details>
    );
  }
  const [first, last] = [days[0], days.at(-1)].map((day) => Date.parse(dayOf(day?.start ?? 0)));
  const unbroken = Number(last) - Number(first) === (days.length - 1) * DAY_MS;
  return <>{unbroken ? daysText(days) : each}</>;
}

function hoursText({ days: [day], earliest_start, latest_start }: Terms): string {
  if (!day) return "";
  if (!(earliest_start || latest_start)) return spanText(day.start, day.end);
  return t("{hours} h, starting between {first} and {last}", {
    hours: numberText((Date.parse(day.end) - Date.parse(day.start)) / (60 * MINUTE_MS)),
    first: timeText(earliest_start ?? day.start),
    last: timeText(latest_start ?? day.start),
  });
}

function placeText(zone: string, site: string | null, address: string | null): string {
  return [site, address, zoneText(zone)].filter(Boolean).join(" · ");
}

export function QuotedJob({ terms }: { terms: Terms }) {
  const pickup = placeText(terms.pickup, terms.pickup_site, terms.pickup_address);
  const dropoff = placeText(terms.dropoff, terms.dropoff_site, terms.dropoff_address);
  const stops = terms.waypoints.map(({ zone, site, address }) => placeText(zone, site, address));
  const lorries = [
    terms.lorries,
    terms.together && t("Tandem lift"),
    terms.same_crew && t("Same crew"),
  ];
  return (
    <Facts
      items={[
        [t("Customer"), terms.customer],
        [t("Day"), <Days key="days" days={terms.days} />],
        [t("Time"), hoursText(terms)],
        [t("Lorries"), lorries.filter(Boolean).join(" · ")],
        [t("From"), !(terms.lift_only && pickup === dropoff) && pickup],
        [t("Further stops"), stops.length > 0 && <span class="lines">{stops.join("\n")}</span>],
        [terms.lift_only ? t("Lift only, at") : t("To"), dropoff],
        [t("Load"), loadText(terms.nature)],
        [t("Weight"), tonnes(terms.lift_t)],
        [t("Reach"), metres(terms.radius_m)],
        [t("Crane class"), terms.ton_metres && classText(terms.ton_metres)],
        ...figureFacts(terms),
        [t("Equipment"), terms.features.map(loadText).join(", ")],
        [t("Customer's order number"), terms.customer_ref],
      ]}
    />
  );
}

function deadlineText({ days: [first], valid_until }: Terms): string {
  const day = dayText(valid_until, true);
  return first && dayOf(first.start) === valid_until
    ? t("Last day to accept: {day}, before {time}", { day, time: timeText(first.start) })
    : t("Last day to accept: {day}", { day });
}

export function QuotedPrice({ terms }: { terms: Terms }) {
  const tax = `${terms.tax_name ?? t("Tax")} ${numberText(terms.tax_percent)}%`;
  return (
    <div class="quoted-price stack tight">
      {terms.tax_percent > 0 && (
        <>
          <p class="row apart">
            {t("Price before tax")} <span>{moneyText(terms.price, terms.currency)}</span>
          </p>
          <p class="row apart">
            {tax} <span>{moneyText(terms.tax, terms.currency)}</span>
          </p>
        </>
      )}
      <p class="row apart">
        <b>{t("Total")}</b> <strong>{moneyText(terms.total, terms.currency)}</strong>
      </p>
      <small class="muted">{t("For all of the above. Extras, such as tolls, are on top.")}</small>
      {!terms.answered_at && <p>{deadlineText(terms)}</p>}
    </div>
  );
}
