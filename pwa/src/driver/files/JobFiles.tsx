import { useState } from "preact/hooks";
import { t } from "../../shared/language";
import { useStore } from "../../shared/store";
import { Dialog } from "../../shared/ui/Dialog";
import { Icon } from "../../shared/ui/Icon";
import { type Change, Line } from "../JobLine";
import type { Logbook } from "../outbox/Logbook";
import type { MergedJob } from "../outbox/merging";
import { Scan } from "../papers/Scan";
import { readFile } from "./folder";

export function JobFiles(props: { logbook: Logbook; job: MergedJob; changes: Change[] }) {
  const { logbook, job, changes } = props;
  const onPhone = useStore(logbook.state).files;
  const [chosen, choose] = useState<string>();
  const files = job.files ?? [];
  if (!files.length && !changes.length) return null;
  // One that is withdrawn while it is open closes.
  const open = files.find(({ digest }) => digest === chosen);
  const rows = files.map(({ digest, name }) => (
    <button key={digest} type="button" class="job-file" onClick={() => choose(digest)}>
      <span>
        {name}
        {onPhone?.includes(digest) === false && (
          <small class="fault">{t("Not on this phone yet. It needs a signal.")}</small>
        )}
      </span>
      <Icon name="forward" />
    </button>
  ));
  return (
    <>
      <Line
        label={t("Files")}
        changes={changes}
        more={rows.length ? null : t("None")}
        below={rows}
      />
      {open && (
        <Dialog title={open.name} onClose={() => choose(undefined)} wide>
          <Scan
            {...open}
            label={open.name}
            read={() => readFile(logbook.owner, open)}
            lacking={t("Not on this phone yet. It needs a signal.")}
          />
        </Dialog>
      )}
    </>
  );
}
