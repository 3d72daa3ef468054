import "./board.css";
import { useMemo, useState } from "preact/hooks";
import { Link, useSearchParams } from "wouter-preact";
import { SearchBox } from "../../sales/parts";
import { t } from "../../shared/language";
import { recall, remember } from "../../shared/store";
import { addDays, nearDayText, today } from "../../shared/time";
import { DayPicker, useDay } from "../../shared/ui/DayPicker";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty, Heading, Notice } from "../../shared/ui/Text";
import { LooseEnds } from "../desk/LooseEnds";
import { BrokenJobs } from "../fleet/BrokenJobs";
import { FirstSteps } from "../fleet/FirstSteps";
import { DayActions, DayDialog, type Opened } from "./DayActions";
import { DayList } from "./DayList";
import { type Day, useBoard, useFocusFollows, useWiderThan } from "./day";
import { type Refused, useDrag } from "./drag";
import { JobDialog } from "./JobDialog";
import { NeedsYou } from "./NeedsYou";
import { type Found, type Narrowing, narrow } from "./narrowing";
import { SendOutTarget, SideLists } from "./SideLists";
import { Strip } from "./Strip";
import { Timeline } from "./Timeline";
import { WorthACall } from "./WorthACall";

// As in board.css.
const TIMELINE_FROM_PX = 760;
const SIDE_COLUMN_FROM_PX = 1200;
const CARDS_AT_FIRST = 60;
const CARDS_ABOVE_THE_LORRIES = 3;
const EVERYTHING: Narrowing = { words: "" };

export default function Board() {
  const [day, setDay] = useDay();
  const live = useBoard(day);
  const [opened, open] = useState<Opened>();
  const isNear = day === today() || day === addDays(today(), 1);
  return (
    <div class="stack board">
      <div class="board-head">
        <Heading title={isNear ? nearDayText(day) : t("Board")}>
          <DayPicker day={day} onChange={setDay} />
          <Link href={`/board/week?date=${day}`} class="button">
            {t("Week")}
          </Link>
          {day !== today() && (
            <button type="button" class="button quiet" onClick={() => setDay(today())}>
              {t("Today")}
            </button>
          )}
        </Heading>
        {live.data && <DayActions board={live.data} open={open} />}
      </div>
      {live.data && !live.data.published_at && <FirstSteps />}
      <Loaded live={live}>{(board) => <DayBoard key={day} board={board} open={open} />}</Loaded>
      {live.data && opened && <DayDialog board={live.data} opened={opened} open={open} />}
    </div>
  );
}

function DayBoard({ board, open }: { board: Day; open: (opened: Opened) => void }) {
  const [search, setSearch] = useSearchParams();
  const [refused, setRefused] = useState<Refused>();
  const [asList, setAsList] = useState(recall<boolean>("board-as-list") ?? false);
  const [narrowing, setNarrowing] = useState(EVERYTHING);
  const found = useMemo(() => narrow(board, narrowing), [board, narrowing]);
  const wide = useWiderThan(TIMELINE_FROM_PX);
  const inColumn = useWiderThan(SIDE_COLUMN_FROM_PX);
  // Another day's job opens on its own day, and closing it leads back.
  const show = (id?: number, date = board.day) => {
    const opened = id && { job: String(id), ...(date !== board.day && { from: board.day }) };
    setSearch({ date, ...opened }, { replace: true });
  };
  const drag = useDrag(board, (job, details) => {
    setRefused(details);
    show(job.id);
  });
  const job = board.jobs.find(({ id }) => String(id) === search.get("job"));
  useFocusFollows(job, board.version);
  const empty = !board.jobs.length && !board.overnight.length;
  const newOrder = `/orders/new?date=${board.day}`;
  const most = inColumn || found.narrowed ? CARDS_AT_FIRST : CARDS_ABOVE_THE_LORRIES;
  const lists = <SideLists {...{ board, found, drag, show, most }} />;
  const choose = (list: boolean, label: string) => (
    <button
      type="button"
      class="button"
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
    <div class="board-body">
      {!empty && (
        <div class="board-tools no-print">
          <Strip
            board={board}
            only={narrowing.only}
            choose={(only) => setNarrowing((old) => ({ ...old, only }))}
          />
          <SearchBox
            label={t("Ref, customer, plate, driver or place")}
            value={narrowing.words}
            onChange={(words) => setNarrowing((old) => ({ ...old, words }))}
          />
          {wide && (
            <div class="board-views">
              {choose(false, t("Timeline"))}
              {choose(true, t("List"))}
            </div>
          )}
          <Link href={newOrder} class="button">
            <Icon name="plus" />
            {t("New order")}
          </Link>
        </div>
      )}
      <div class="board-side">
        <LooseEnds />
        <NeedsYou {...{ board, show, open, inColumn }} />
        <BrokenJobs apartFrom={board.day} />
        {!board.published_at && board.jobs.length > 0 && (
          <Notice tone="info">
            <b>{t("Not planned yet")}</b> · {t("Press Plan now, or wait for the evening run")}
          </Notice>
        )}
        {!found.narrowed && lists}
        {board.published_at && board.day >= today() && <WorthACall {...{ board, show, open }} />}
        <SendOutTarget drag={drag} />
      </div>
      <div class="board-main">
        {found.narrowed && (
          <>
            <Narrowed {...{ found, narrowing }} clear={() => setNarrowing(EVERYTHING)} />
            {lists}
          </>
        )}
        {empty ? (
          <div class="card">
            <Empty title={t("There are no orders for this day.")}>
              <Link href={newOrder} class="button">
                {t("New order")}
              </Link>
            </Empty>
          </div>
        ) : (
          <section aria-label={t("Lorries")}>
            {wide && !asList ? (
              <Timeline {...{ board, found, drag, show }} />
            ) : (
              <DayList {...{ board, found, drag, show }} />
            )}
          </section>
        )}
      </div>
      {job && (
        <JobDialog
          key={job.id}
          board={board}
          job={job}
          refused={refused}
          onClose={() => {
            setRefused(undefined);
            show(undefined, search.get("from") ?? board.day);
          }}
        />
      )}
    </div>
  );
}

/** Says that some of the day is hidden, so that nobody takes it for the whole. */
function Narrowed(props: { found: Found; narrowing: Narrowing; clear: () => void }) {
  const { jobs, lorries } = props.found;
  const q = props.narrowing.words;
  return (
    <div class="row board-narrowed">
      <span role="status">
        {jobs.size || lorries.length
          ? t("Jobs shown: {jobs}. Lorries: {lorries}.", {
              jobs: jobs.size,
              lorries: lorries.length,
            })
          : t("Nothing on this day matches.")}
      </span>
      <button type="button" class="button quiet small" onClick={props.clear}>
        {t("Show the whole day")}
      </button>
      {q && (
        <Link class="button quiet small" href={`/orders?${new URLSearchParams({ q })}`}>
          {t("Search all days")}
        </Link>
      )}
    </div>
  );
}
