import { useState } from "preact/hooks";
import { t } from "../shared/language";
import { useStore } from "../shared/store";
import { Action } from "../shared/ui/Action";
import { askFirst } from "../shared/ui/askFirst";
import { Dialog } from "../shared/ui/Dialog";
import { Icon } from "../shared/ui/Icon";
import type { Logbook } from "./outbox/Logbook";
import type { Entry } from "./outbox/storage";
import { tapName } from "./steps";

/** What the server does not have yet. */
export function OutboxStatus({ logbook }: { logbook: Logbook }) {
  const [open, setOpen] = useState(false);
  const { entries, jobs } = useStore(logbook.state);
  const unsent = entries.filter(({ sent }) => !sent);
  const refused = unsent.filter(({ refusal }) => refusal).length;
  const [tone, text] = refused
    ? ["bad", t("{count} not taken", { count: refused })]
    : unsent.length
      ? ["warn", t("{count} waiting", { count: unsent.length })]
      : ["good", t("All sent")];
  const discard = async (entry: Entry) => {
    const title = t("Discard “{what}”?", { what: entryName(entry) });
    const text = t("The office will never get it.");
    if (await askFirst({ title, text, yes: t("Discard it") })) await logbook.discard(entry);
  };
  if (!jobs && !unsent.length) return null;
  return (
    <>
      <button type="button" class="outbox-status" onClick={() => setOpen(true)}>
        <span class={`badge tone-${tone}`}>
          <Icon name={unsent.length ? "clock" : "check"} /> {text}
        </span>
      </button>
      {open && (
        <Dialog title={t("Waiting to send")} onClose={() => setOpen(false)}>
          <p class="muted">
            {unsent.length
              ? t("These are safe on this phone. They go by themselves when there is signal.")
              : t("Nothing is waiting. The office has everything.")}
          </p>
          {unsent.map((entry) => (
            <div key={entry.id} class="stack tight">
              <div class="row apart">
                <b>{entryName(entry)}</b>
                <span class="muted">{entry.ref}</span>
              </div>
              {entry.refusal && (
                <>
                  <p class="fault">{entry.refusal}</p>
                  <div class="columns">
                    <Action run={() => logbook.retry(entry)}>{t("Try again")}</Action>
                    <Action look="danger" run={() => discard(entry)}>
                      {t("Discard")}
                    </Action>
                  </div>
                </>
              )}
            </div>
          ))}
          {unsent.length > refused && (
            <Action look="primary" run={logbook.sync}>
              {t("Send now")}
            </Action>
          )}
        </Dialog>
      )}
    </>
  );
}

function entryName(entry: Entry): string {
  if (entry.kind === "events") return tapName(entry.body);
  if (entry.kind === "seen") return t("Got it");
  if (entry.kind === "position") return t("Map pin");
  if (entry.kind === "checks") return t("Daily check");
  if (entry.kind === "defects") return t("Defect");
  return entry.kind === "photos" && entry.body.kind === "signature" ? t("Signature") : t("Photo");
}
