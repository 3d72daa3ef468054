import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Icon, type IconName } from "../../shared/ui/Icon";
import { toast } from "../../shared/ui/Toasts";
import { Compare } from "./Compare";
import { Drivers } from "./Drivers";
import { type Day, onDay, refresh } from "./day";
import { Figures } from "./Figures";
import { type Aim, Replan } from "./Replan";
import { type Sent, SentDialog, sentText } from "./SentDialog";
import { type Trouble, TroubleDialog, type TroubleKind } from "./TroubleDialog";
import { UndoDialog, Versions } from "./Versions";

export type Opened =
  | { dialog: "more" | "undo" | "versions" | "compare" | "drivers" | "figures" }
  | { dialog: "sent"; sent: Sent }
  | { dialog: "replan"; aim?: Aim; trouble?: Trouble; cause?: string }
  | { dialog: "trouble"; kind: TroubleKind; lorryId?: number | null };

interface Props {
  board: Day;
  open: (opened?: Opened) => void;
}

export function DayActions({ board, open }: Props) {
  const planned = Boolean(board.published_at);
  const unsent = board.jobs.some((job) => job.status === "planned");
  const plan = async () => {
    await api.POST("/api/v1/days/{day}/plan", onDay(board.day));
    refresh();
    toast(t("The day is planned."));
  };
  const send = async () => {
    const sent = await read(api.POST("/api/v1/days/{day}/dispatch", onDay(board.day)));
    refresh();
    if (sent.held_back?.length || sent.no_phone?.length) open({ dialog: "sent", sent });
    else toast(sentText(sent));
  };
  return (
    <div class="row board-actions no-print">
      {!planned && (
        <Action run={plan} look="primary" disabled={!board.jobs.length}>
          {t("Plan now")}
        </Action>
      )}
      {planned && (
        <Action run={() => open({ dialog: "replan" })} look={unsent ? "" : "primary"}>
          {t("Re-plan")}
        </Action>
      )}
      {planned && unsent && (
        <Action run={send} look="primary">
          {t("Send to drivers")}
        </Action>
      )}
      <Action run={() => open({ dialog: "trouble", kind: "breakdown" })}>
        <Icon name="alert" />
        {t("Trouble")}
      </Action>
      <Action run={() => open({ dialog: "undo" })} disabled={!board.undoable}>
        <Icon name="undo" />
        {t("Undo")}
      </Action>
      <button
        type="button"
        class="button"
        aria-label={t("More for this day")}
        onClick={() => open({ dialog: "more" })}
      >
        <Icon name="more" />
      </button>
    </div>
  );
}

export function DayDialog({ board, opened, open }: Props & { opened: Opened }) {
  const shared = { board, onClose: () => open() };
  switch (opened.dialog) {
    case "more":
      return <More board={board} open={open} />;
    case "undo":
      return <UndoDialog {...shared} />;
    case "versions":
      return <Versions {...shared} />;
    case "compare":
      return <Compare {...shared} />;
    case "drivers":
      return <Drivers {...shared} />;
    case "figures":
      return <Figures {...shared} />;
    case "sent":
      return <SentDialog sent={opened.sent} onClose={shared.onClose} />;
    case "replan":
      return <Replan {...shared} aim={opened.aim} trouble={opened.trouble} cause={opened.cause} />;
    case "trouble":
      return (
        <TroubleDialog
          {...shared}
          kind={opened.kind}
          lorryId={opened.lorryId}
          preview={(trouble) => open({ dialog: "replan", trouble })}
        />
      );
  }
}

function More({ board, open }: Props) {
  const item = (icon: IconName, label: string, opened: Opened) => (
    <button type="button" class="button" onClick={() => open(opened)}>
      <Icon name={icon} />
      {label}
    </button>
  );
  return (
    <Dialog title={t("More for this day")} onClose={() => open()}>
      <div class="board-menu">
        {item("phone", t("Who has their jobs"), { dialog: "drivers" })}
        {item("chart", t("The day in figures"), { dialog: "figures" })}
        {item("clock", t("Versions of the plan"), { dialog: "versions" })}
        {item("handOver", t("Compare the algorithms"), { dialog: "compare" })}
        {!board.published_at && item("search", t("Preview a plan"), { dialog: "replan" })}
        <Link href={`/board/sheet?date=${board.day}`} class="button">
          <Icon name="print" />
          {t("Day sheet")}
        </Link>
      </div>
    </Dialog>
  );
}
