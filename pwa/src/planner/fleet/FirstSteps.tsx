/** A new company's way to its first job. Neither part draws anything once one is sent. */

import { Link, useLocation } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { Icon } from "../../shared/ui/Icon";
import { Badge, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import "./firstSteps.css";

interface Step {
  done: boolean;
  title: string;
  text: string;
  /** The text says what is amiss. */
  wrong?: boolean;
  path?: string;
  also?: [path: string, label: string];
  /** The kind of sheet that does the same. */
  sheet?: string;
}

const MOST_PLATES = 3;

function lorriesText(lacking: string[]): string {
  if (!lacking.length) {
    return t("Each needs a plate, a driver, a crane rating, a reach and a payload.");
  }
  const plates = lacking.slice(0, MOST_PLATES).join(", ") + (lacking[MOST_PLATES] ? "…" : "");
  return t("No reach or no payload: {plates}. Fill them in, or orders will go unfilled.", {
    plates,
  });
}

// The list never comes back, so a firm at work stops asking.
let finished = false;

async function load() {
  const steps = finished ? undefined : await read(api.GET("/api/v1/first-steps"));
  finished = Boolean(steps?.sent ?? true);
  return finished ? undefined : steps;
}

function useSteps(): Step[] {
  const { data } = useLive(load, [], ["fleet", "settings", "orders", "phones", "bills"]);
  if (!data) return [];
  const { first_order_day: toPlan, day_to_send: toSend, lacking_figures: lacking = [] } = data;
  const board = (day?: string | null) => (day ? `/board?date=${day}` : undefined);
  return [
    {
      done: data.company,
      title: t("Check your company's details"),
      text: t("Its name, country, time zone and currency."),
      path: "/settings",
    },
    {
      done: data.zones,
      title: t("Set your zones and travel times"),
      text: t("A zone is a town or an area where jobs start and end."),
      path: "/settings/zones",
      sheet: "travel",
    },
    {
      done: data.lorries,
      title: t("Add your lorries and drivers"),
      text: lorriesText(lacking),
      wrong: lacking.length > 0,
      path: "/fleet",
      sheet: "lorries",
    },
    {
      done: Boolean(data.phones),
      title: t("Set up your drivers' phones"),
      text: t("Each driver scans a code, and then gets their jobs on the phone."),
      path: "/phones",
      also: ["/fleet/drivers", t("Add their numbers too")],
    },
    {
      done: Boolean(data.rates),
      title: t("Set your rates"),
      text: t("An hourly rate for each class of crane, so that jobs can be billed."),
      path: "/bills/rates",
    },
    {
      done: Boolean(toPlan ?? toSend),
      title: t("Take an order"),
      text: t("Who, where, when, and the weight to lift."),
      path: "/orders/new",
      sheet: "orders",
    },
    {
      done: Boolean(toSend),
      title: t("Plan the day"),
      text: toPlan
        ? t("Open {day} on the board and press “Plan now”.", { day: dayText(toPlan) })
        : t("Each order gets the best lorry, or goes to a subcontractor."),
      path: board(toPlan ?? toSend),
    },
    {
      done: false,
      title: t("Send the jobs"),
      text: t("Press “Send to drivers”, or they go by themselves that morning."),
      path: board(toSend),
    },
  ];
}

export function FirstSteps() {
  const steps = useSteps();
  if (!steps.length) return null;
  const next = steps.find((step) => !step.done);
  return (
    <section class="card stack first-steps no-print">
      <h2>{t("Steps to your first job")}</h2>
      <ol>
        {steps.map((step, index) => (
          <li key={step.title} aria-current={step === next ? "step" : undefined}>
            <span class={step.done ? "mark tone-good" : "mark"} aria-hidden="true">
              {step.done ? <Icon name="check" /> : index + 1}
            </span>
            <div class="stack tight">
              <strong>{step.path ? <Link href={step.path}>{step.title}</Link> : step.title}</strong>
              <small class={step.wrong ? "fault" : undefined}>
                {step.done ? <Badge tone="good">{t("Done")}</Badge> : step.text}
              </small>
              {step.also && !step.done && (
                <small>
                  <Link href={step.also[0]}>{step.also[1]}</Link>
                </small>
              )}
              {step.sheet && !step.done && (
                <small>
                  <Link href={`/sheets?kind=${step.sheet}`}>{t("Or import a spreadsheet")}</Link>
                </small>
              )}
            </div>
          </li>
        ))}
      </ol>
    </section>
  );
}

/** Leads on from the screen of a step that is done. */
export function NextStep() {
  const [here] = useLocation();
  const steps = useSteps();
  const place = steps.findIndex((step) => step.done && step.path === here);
  const next = steps.slice(place).find((step) => !step.done);
  if (place < 0 || !next?.path) return null;
  return (
    <Notice tone="info">
      {t("Next step to your first job:")} <Link href={next.path}>{next.title}</Link>
    </Notice>
  );
}
