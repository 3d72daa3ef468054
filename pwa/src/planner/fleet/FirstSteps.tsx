/** A new company's way to its first plan. Neither part draws anything once a day is planned. */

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
  path?: string;
  /** The kind of sheet that does the same. */
  sheet?: string;
}

function useSteps(): Step[] {
  const load = () => read(api.GET("/api/v1/first-steps"));
  const { data } = useLive(load, [], ["fleet", "settings", "orders"]);
  if (!data || data.planned) return [];
  const day = data.first_order_day;
  return [
    {
      done: data.company,
      title: t("Check your company's details"),
      text: t("Its name, time zone, currency and country code."),
      path: "/settings",
    },
    {
      done: data.zones,
      title: t("Set your zones and travel times"),
      text: t("Hong Kong's 18 districts are filled in. A firm elsewhere names its own."),
      path: "/settings/zones",
      sheet: "travel",
    },
    {
      done: data.lorries,
      title: t("Add your lorries and drivers"),
      text: t("A plate, a driver and a crane rating are enough to start."),
      path: "/fleet",
      sheet: "lorries",
    },
    {
      done: day !== null,
      title: t("Take an order"),
      text: t("Who, where, when, and the weight to lift."),
      path: "/orders/new",
      sheet: "orders",
    },
    {
      done: false,
      title: t("Plan the day"),
      text: day
        ? t("Open {day} on the board and press “Plan now”.", { day: dayText(day) })
        : t("Each order gets the best lorry, or goes to a subcontractor."),
      path: day ? `/board?date=${day}` : undefined,
    },
  ];
}

export function FirstSteps() {
  const steps = useSteps();
  if (!steps.length) return null;
  const next = steps.find((step) => !step.done);
  return (
    <section class="card stack first-steps no-print">
      <h2>{t("Five steps to your first plan")}</h2>
      <ol>
        {steps.map((step, index) => (
          <li key={step.title} aria-current={step === next ? "step" : undefined}>
            <span class={step.done ? "mark tone-good" : "mark"} aria-hidden="true">
              {step.done ? <Icon name="check" /> : index + 1}
            </span>
            <div class="stack tight">
              <strong>{step.path ? <Link href={step.path}>{step.title}</Link> : step.title}</strong>
              <small>{step.done ? <Badge tone="good">{t("Done")}</Badge> : step.text}</small>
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
  const next = steps.find((step) => !step.done);
  if (!next?.path || !steps.some((step) => step.done && step.path === here)) return null;
  return (
    <Notice tone="info">
      {t("Next step to your first plan:")} <Link href={next.path}>{next.title}</Link>
    </Notice>
  );
}
