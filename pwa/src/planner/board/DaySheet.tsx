import "./board.css";
import { Link } from "wouter-preact";
import { routeText } from "../../shared/format";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { dayText, momentText, spanText } from "../../shared/time";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Downloads } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { statusName } from "../../shared/ui/Status";
import { Empty, Heading } from "../../shared/ui/Text";
import { type Day, type Job, jobsByLorry, type Lorry, useBoard } from "./day";
import { allJobs, offTheFleet } from "./narrowing";
import { craneText } from "./words";

export default function DaySheet() {
  const [day, setDay] = useDay();
  const live = useBoard(day);
  return (
    <div class="stack">
      <Heading title={t("Day sheet for {day}", { day: dayText(day, true) })}>
        <Link href={`/board?date=${day}`} class="button quiet">
          {t("Back to the board")}
        </Link>
        <DayPicker day={day} onChange={setDay} />
        <Downloads path={`/days/${day}/sheet`} />
        <button type="button" class="button primary" onClick={() => print()}>
          <Icon name="print" /> {t("Print")}
        </button>
      </Heading>
      <Loaded live={live}>
        {(board) =>
          board.jobs.length ? (
            <Sheet board={board} />
          ) : (
            <Empty title={t("There are no orders for this day.")} />
          )
        }
      </Loaded>
    </div>
  );
}

function addresses({ pickup_address, dropoff_address, lift_only }: Job): string | null {
  if (lift_only || !pickup_address) return dropoff_address;
  return `${pickup_address} → ${dropoff_address ?? "…"}`;
}

function Sheet({ board }: { board: Day }) {
  const { latest } = board;
  const { uncovered, subcontracted } = offTheFleet(board, allJobs(board));
  const jobs = jobsByLorry(allJobs(board).filter((job) => !uncovered.includes(job)));
  const isFree = ({ id }: Lorry) => !jobs.has(id) && board.strip.free.includes(id);
  const free = board.lorries.filter(isFree).map(({ plate }) => plate);
  const groups: [name: string, who: string | null, jobs: Job[]][] = [
    ...board.lorries.map(({ id, plate }): [string, string | null, Job[]] => {
      const own = jobs.get(id) ?? [];
      return [plate, own[0]?.driver ?? null, own];
    }),
    [t("Subcontracted"), null, subcontracted],
    [t("Uncovered"), null, uncovered],
  ];
  const headers = [t("Lorry"), t("When"), t("Order"), t("Where"), t("Load"), t("Status")];
  return (
    <>
      <p class="muted">
        {company().name}
        {latest &&
          ` · ${t("Version {number}", { number: latest.number })} · ${momentText(latest.at)}`}
      </p>
      <div class="table-box day-sheet">
        <table class="stacks">
          <thead>
            <tr>
              {headers.map((header) => (
                <th key={header}>{header}</th>
              ))}
            </tr>
          </thead>
          {groups.map(([name, who, own]) => (
            <tbody key={name}>
              {own.map((job, index) => (
                <tr key={job.id} class={job.hold ? "sheet-hold" : undefined}>
                  {index === 0 && (
                    <th scope="rowgroup" rowSpan={own.length}>
                      {name} <small>{who}</small>
                    </th>
                  )}
                  <td>
                    {spanText(job.start, job.end)}{" "}
                    {job.day !== board.day && <small>{dayText(job.day)}</small>}
                  </td>
                  <td>
                    {job.customer} <small>{job.ref}</small>
                  </td>
                  <td>
                    {job.hold && (
                      <strong>
                        {job.status === "on_site" ? t("Stop lifting") : t("Do not start")}
                        <small>{job.hold.reason}</small>
                      </strong>
                    )}
                    {routeText(job)}{" "}
                    <small>{[addresses(job), job.site_phone].filter(Boolean).join(" · ")}</small>
                  </td>
                  <td>
                    {job.nature}{" "}
                    <small>
                      {craneText(job.moment)}
                      {job.reach_unconfirmed && ` · ${t("Reach not confirmed")}`}
                    </small>
                  </td>
                  <td>
                    {job.hold ? t("On hold") : statusName(job.status)}{" "}
                    <small>{job.subcontractor ?? job.out_reason}</small>
                  </td>
                </tr>
              ))}
            </tbody>
          ))}
        </table>
      </div>
      {free.length > 0 && <p>{t("Free lorries: {plates}", { plates: free.join(", ") })}</p>}
      <small class="muted">{t("The load check is screening, not a lift plan.")}</small>
    </>
  );
}
