import { useEffect, useRef } from "preact/hooks";
import { ApiError, asApiError } from "../../shared/api";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { Dialog } from "../../shared/ui/Dialog";
import { Field, NotesField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { extraName } from "../../shared/ui/Ticket";
import { toast } from "../../shared/ui/Toasts";
import type { JobDialogProps } from "../Reporting";
import { Photos } from "./Photos";
import { encode } from "./pictures";
import { SignaturePad } from "./SignaturePad";
import { areSame, EXTRA_KINDS, readWords } from "./words";
import "./ticket.css";

/** Closing it saves too, and so does leaving the app: a camera can end the page behind it. */
export function TicketDialog({ logbook, job, onClose }: JobDialogProps) {
  const { ticket } = job;
  const unsaved = useRef<{ values?: Values; ink?: HTMLCanvasElement }>({}).current;

  const save = async () => {
    const { values, ink } = unsaved;
    const { words, faults } = values ? readWords(values) : { words: ticket, faults: {} };
    if (!areSame(words, ticket)) {
      await logbook.report(job, { ...words, type: "ticket", revision: ticket.revision + 1 });
    }
    if (ink) {
      await logbook.addPhoto(job, "signature", await encode(ink, "image/png"));
      await clearSignature();
    }
    if (Object.keys(faults).length) {
      throw new ApiError(0, "invalid", t("An amount could not be read, and is not saved."), faults);
    }
  };
  const clearSignature = async () => {
    unsaved.ink = undefined;
    if (ticket.signature) await logbook.undo(job, ticket.signature.id);
  };
  const submit = async (values: Values) => {
    unsaved.values = values;
    await save();
    onClose();
    scrollTo({ top: 0 });
  };
  const saveQuietly = () => save().catch((error) => toast(asApiError(error).message, "bad"));

  useEffect(() => {
    const onLeaving = () => document.hidden && saveQuietly();
    document.addEventListener("visibilitychange", onLeaving);
    return () => document.removeEventListener("visibilitychange", onLeaving);
  });

  const extra = (kind: string) => ticket.extras.find((extra) => extra.kind === kind);
  return (
    <Dialog title={t("Job ticket")} onClose={() => saveQuietly().then(onClose)}>
      <Form
        submit={submit}
        action={t("Save ticket")}
        onInput={(values) => Object.assign(unsaved, { values })}
      >
        <Field
          name="signer"
          label={t("Signer's name")}
          value={ticket.signer}
          maxLength={120}
          autocomplete="off"
        />
        <SignaturePad
          saved={ticket.signature?.url}
          onSign={(ink) => Object.assign(unsaved, { ink })}
          onClear={clearSignature}
        />
        <Photos logbook={logbook} job={job} />
        <details open={Boolean(ticket.note || ticket.extras.length)}>
          <summary>{t("Tolls, extras and a note")}</summary>
          <div class="stack">
            <div class="columns">
              {EXTRA_KINDS.map((kind) => (
                <Field
                  key={kind}
                  name={kind}
                  label={`${extraName(kind)} (${company().currency})`}
                  value={extra(kind)?.amount}
                  inputMode="decimal"
                  autocomplete="off"
                />
              ))}
              <Field
                name="other_note"
                label={t("What for?")}
                value={extra("other")?.note}
                maxLength={300}
              />
            </div>
            <NotesField name="note" label={t("Note")} value={ticket.note} rows={2} />
          </div>
        </details>
      </Form>
    </Dialog>
  );
}
