import { t } from "../shared/language";
import { CallButtons } from "./Call";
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
      {partners.map(({ ref, plate, driver, missing, ...partner }) => (
        <Line
          key={ref}
          label={t("Tandem lift, with")}
          changes={[]}
          text={plate ? [plate, driver].filter(Boolean).join(" · ") : t("Job {ref}", { ref })}
          below={missing && <p class="fault">{missing}</p>}
        >
          <CallButtons to={partner} label={t("Call driver")} />
        </Line>
      ))}
    </>
  );
}
