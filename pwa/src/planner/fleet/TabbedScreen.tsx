import type { ComponentChildren } from "preact";
import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { Heading, Notice, Tabs } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { NextStep } from "./FirstSteps";
import "./fleet.css";

interface Props {
  title: string;
  tabs: [path: string, label: string][];
  children: ComponentChildren;
}

/** The frame of the fleet and settings screens, which says what an edit did to the plans. */
export function TabbedScreen({ title, tabs, children }: Props) {
  return (
    <div class="stack">
      <Heading title={title} />
      <Tabs tabs={tabs} />
      <BrokenJobs />
      <NextStep />
      {children}
    </div>
  );
}

function BrokenJobs() {
  const { data } = useLive(() => read(api.GET("/api/v1/broken-jobs")), [], ["fleet", "settings"]);
  if (!data?.days.length) return null;
  return (
    <div class="broken-jobs">
      <Notice tone="warn">
        {data.days.map(({ date, refs }) => {
          const values = { day: dayText(date), ref: refs.join(), n: refs.length };
          return (
            <p key={date}>
              {refs.length === 1
                ? t("Job {ref} on {day} now breaks a rule.", values)
                : t("{n} jobs on {day} now break a rule.", values)}{" "}
              <Link href={`/board?date=${date}`}>{t("Open the board")}</Link>
            </p>
          );
        })}
      </Notice>
    </div>
  );
}
