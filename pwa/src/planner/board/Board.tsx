import "./board.css";
import { useState } from "preact/hooks";
import { Link, useSearchParams } from "wouter-preact";
import { t } from "../../shared/language";
import { recall, remember } from "../../shared/store";
import { nearDayText, today } from "../../shared/time";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty, Heading } from "../../shared/ui/Text";
import { BrokenJobs } from "../fleet/BrokenJobs";
import { FirstSteps } from "../fleet/FirstSteps";
import { DayActions, DayDialog, type Opened } from "./DayActions";
import { DayList } from "./DayList";
import { type Day, useBoard, useFocusFollows, useWide } from "./day";
import { type Refused, useDrag } from "./drag";
import { Figures } from "./Figures";
import { JobDialog } from "./JobDialog";
import { NeedsYou } from "./NeedsYou";
import { SideLists } from "./SideLists";
import { Timeline } from "./Timeline";

export default function Board() {
  const [day, setDay] = useDay();
  const live = useBoard(day);
  const [opened, open] = useState<Opened>();
  return (
    <div class="stack board">
      <div class="board-head">
        <Heading title={nearDayText(day)}>
          <DayPicker day={day} onChange={setDay} />
          {day !== today() && (
            <button type="button" class="button quiet" onClick={() => setDay(today())}>
              {t("Today")}
            </button>
          )}
        </Heading>
        {live.data && <DayActions board={live.data} open={open} />}
      </div>
      {live.data && !live.data.published_at && <FirstSteps />}
      {live.data && <BrokenJobs apartFrom={day} />}
      <Loaded live={live}>{(board) => <DayBoard key={day} board={board} open={open} />}</Loaded>
      {live.data && opened && <DayDialog board={live.data} opened={opened} open={open} />}
    </div>
  );
}

function DayBoard({ board, open }: { board: Day; open: (opened: Opened) => void }) {
  const [search, setSearch] = useSearchParams();
  const [refused, setRefused] = useState<Refused>();
  const [asList, setAsList] = useState(recall<boolean>("board-as-list") ?? false);
  const wide = useWide();
  const show = (id?: number, day = board.day) =>
    setSearch({ date: day, ...(id && { job: String(id) }) }, { replace: true });
  const drag = useDrag(board, (job, details) => {
    setRefused(details);
    show(job.id);
  });
  const job = board.jobs.find(({ id }) => String(id) === search.get("job"));
  useFocusFollows(job, board.version);
  const choose = (list: boolean, label: string) => (
    <button
      type="button"
      class="button small"
      aria-pressed={asList === list}
      onClick={() => {
        remember("board-as-list", list);
        setAsList(list);
      }}
    >
      {label}
    </button>
  );
  return (
    <>
      <NeedsYou board={board} show={show} open={open} />
      {board.jobs.length === 0 ? (
        <div class="card">
          <Empty title={t("There are no orders for this day.")}>
            <Link href="/orders/new" class="button">
              {t("Take an order")}
            </Link>
          </Empty>
        </div>
      ) : (
        <>
          <Figures board={board} />
          <div class="board-body">
            <section class="board-lorries" aria-label={t("Lorries")}>
              {wide && !asList ? (
                <Timeline board={board} drag={drag} show={show} />
              ) : (
                <DayList board={board} show={show} />
              )}
            </section>
            <SideLists board={board} drag={drag} show={show}>
              {wide && (
                <div class="board-views">
                  {choose(false, t("Timeline"))}
                  {choose(true, t("List"))}
                </div>
              )}
            </SideLists>
          </div>
        </>
      )}
      {job && (
        <JobDialog
          key={job.id}
          board={board}
          job={job}
          refused={refused}
          onClose={() => {
            setRefused(undefined);
            show();
          }}
        />
      )}
    </>
  );
}
