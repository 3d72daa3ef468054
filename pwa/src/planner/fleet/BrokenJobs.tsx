import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { dayText } from "../../shared/time";
import { Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";

/** The planned jobs that an edit has made break a rule. A board lists its own day's, and holds. */
export function BrokenJobs({ apartFrom }: { apartFrom?: string }) {
  const query = { apart_from: apartFrom, on_hold: !apartFrom };
  const load = () => read(api.GET("/api/v1/broken-jobs", { params: { query } }));
  const { data } = useLive(load, [apartFrom], ["fleet", "settings"]);
  if (!data?.days.length) return null;
  return (
    <div class="broken-jobs no-print">
      <Notice tone="warn">
        {data.days.map(({ date, refs }) => {
          const values = { day: dayText(date), ref: refs.join(), n: refs.length };
          return (
            <p key={date}>
              {refs.length === 1
                ? t("Job {ref} on {day} now breaks a rule.", values)
                : t("{n} jobs on {day} now break a rule.", values)}{" "}
              <Link href={`/board?date=${date}`}>{t("Open that day")}</Link>
            </p>
          );
        })}
      </Notice>
    </div>
  );
}
