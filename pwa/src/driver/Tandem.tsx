import { t } from "../shared/language";
import { Icon } from "../shared/ui/Icon";
import { telOf } from "./Call";
import { Line } from "./JobLine";
import type { MergedJob } from "./outbox/merging";
import { isAhead } from "./steps";

/** The other cranes of a tandem lift. */
export function Tandem({ job }: { job: MergedJob }) {
  const partners = job.partners ?? [];
  const alone = !partners.length || partners.some(({ missing }) => missing);
  return (
    <>
      {alone && job.held && isAhead(job) && (
        <div class="notice tone-bad stack tight" role="alert">
          <b>{t("Tandem lift: do not lift alone")}</b>
          {t("A crane is missing. Wait until it is here, or ring the office.")}
        </div>
      )}
      {partners.map(({ ref, plate, driver, phone, missing }) => {
        const tel = telOf(phone);
        return (
          <Line
            key={ref}
            label={t("Tandem lift, with")}
            changes={[]}
            text={plate ? [plate, driver].filter(Boolean).join(" · ") : t("Job {ref}", { ref })}
            below={missing && <p class="fault">{missing}</p>}
          >
            {tel && (
              <a class="button" href={tel}>
                <Icon name="phone" />
                {t("Call driver")}
              </a>
            )}
          </Line>
        );
      })}
    </>
  );
}
