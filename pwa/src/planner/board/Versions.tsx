import { api, type Model, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { momentText } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { Downloads } from "../../shared/ui/Downloads";
import { Form } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";
import { type Day, onDay, useSeenVersion } from "./day";

interface Props {
  board: Day;
  onClose: () => void;
}

export function Versions({ board: { day }, onClose }: Props) {
  const page = (cursor?: string) =>
    api.GET("/api/v1/days/{day}/versions", { params: { path: { day }, query: { cursor } } });
  const live = useLive(() => readAll(page), [day], ["orders"]);
  return (
    <Dialog title={t("Versions of the plan")} onClose={onClose}>
      <Loaded live={live}>
        {(versions) =>
          versions.length ? (
            <ul class="choices">
              {versions.map((version) => (
                <li key={version.number}>
                  <Version version={version} />
                  {version.undone_at && <Badge tone="plain">{t("Undone")}</Badge>}
                </li>
              ))}
            </ul>
          ) : (
            <Empty icon="clock" title={t("This day has no plan yet.")} />
          )
        }
      </Loaded>
      <Downloads path={`/days/${day}/versions/download`} />
    </Dialog>
  );
}

export function UndoDialog({ board, onClose }: Props) {
  const change = useSeenVersion(board);
  const undo = async () => {
    await change((version) =>
      api.POST("/api/v1/days/{day}/undo", { ...onDay(board.day), body: { version } }),
    );
    toast(t("The change is undone."));
    onClose();
  };
  return (
    <Dialog title={t("Undo the last change?")} onClose={onClose}>
      {board.undoable ? (
        <Form action={t("Undo it")} submit={undo}>
          <Version version={board.undoable} />
          <p>{t("The jobs go back to where they were, and those affected are told.")}</p>
          <small class="muted">
            {t("It is refused if a job has since started, or going back would break a rule.")}
          </small>
        </Form>
      ) : (
        <p>{t("There is no change that can be undone.")}</p>
      )}
    </Dialog>
  );
}

function Version({ version }: { version: Model["VersionView"] }) {
  const count = version.changed_jobs;
  const details = [
    t("Version {number}", { number: version.number }),
    version.by ?? t("Automatic"),
    momentText(version.at),
    count && (count === 1 ? t("1 job") : t("{count} jobs", { count })),
  ];
  return (
    <div>
      <p>
        <b>{version.why}</b>
      </p>
      <small class="muted">{details.filter(Boolean).join(" · ")}</small>
    </div>
  );
}
