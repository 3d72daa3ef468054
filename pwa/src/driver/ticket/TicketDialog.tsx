import { useEffect, useRef } from "preact/hooks";
import { ApiError, asApiError } from "../../shared/api";
import { t } from "../../shared/language";
import { encode } from "../../shared/pictures";
import { company } from "../../shared/session";
import { areSame, EXTRA_KINDS, readWords } from "../../shared/ticketWords";
import { Dialog } from "../../shared/ui/Dialog";
import { Field, NotesField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { extraName } from "../../shared/ui/Ticket";
import { toast } from "../../shared/ui/Toasts";
import { type MergedJob, withOutbox } from "../outbox/merging";
import type { JobDialogProps } from "../Reporting";
import { Photos } from "./Photos";
import { SignaturePad } from "./SignaturePad";
import "./ticket.css";

// Longer than a signer's pause between strokes, so that most signatures are sent once.
const PEN_AT_REST_MS = 1500;

/**
 * Closing it saves too, and so does leaving the app: a camera can end the page behind it. A page
 * that is closing has no time to encode a picture, so a signature is saved once the pen rests.
 */
export function TicketDialog({ logbook, job, onClose }: JobDialogProps) {
  const { ticket } = job;
  const unsaved = useRef<{ values?: Values; ink?: HTMLCanvasElement }>({}).current;
  const resting = useRef<ReturnType<typeof setTimeout>>();
  const writing = useRef<Promise<unknown>>(Promise.resolve());

  /** One write at a time, each on the ticket that the last one left. */
  const write = (work: (latest: MergedJob) => Promise<void>) => {
    clearTimeout(resting.current);
    const turn = writing.current.then(() => work(withOutbox(job, logbook)));
    writing.current = turn.catch(() => {});
    return turn;
  };
  const dropSignature = async (latest: MergedJob) => {
    if (latest.ticket.signature) await logbook.undo(latest, latest.ticket.signature.id);
  };
  const saveInk = async (latest: MergedJob) => {
    const { ink } = unsaved;
    if (!ink) return;
    unsaved.ink = undefined;
    try {
      await logbook.addPhoto(latest, "signature", await encode(ink, "image/png"));
    } catch (error) {
      unsaved.ink = ink;
      throw error;
    }
    await dropSignature(latest);
  };
  const save = () =>
    write(async (latest) => {
      const { values } = unsaved;
      const { words, faults } = values ? readWords(values) : { words: latest.ticket, faults: {} };
      if (!areSame(words, latest.ticket)) {
        const revision = latest.ticket.revision + 1;
        await logbook.report(latest, { ...words, type: "ticket", revision });
      }
      await saveInk(latest);
      if (Object.keys(faults).length) {
        const text = t("An amount could not be read, and is not saved.");
        throw new ApiError(0, "invalid", text, faults);
      }
    });
  const clearSignature = () => {
    unsaved.ink = undefined;
    return write(dropSignature);
  };
  const submit = async (values: Values) => {
    unsaved.values = values;
    await save();
    onClose();
    scrollTo({ top: 0 });
  };
  const complain = (error: unknown) => toast(asApiError(error).message, "bad");
  const saveQuietly = () => save().catch(complain);
  const sign = (ink: HTMLCanvasElement) => {
    clearTimeout(resting.current);
    unsaved.ink = ink;
  };

  useEffect(() => {
    const onLeaving = () => document.hidden && saveQuietly();
    document.addEventListener("visibilitychange", onLeaving);
    return () => {
      document.removeEventListener("visibilitychange", onLeaving);
      // The phone's Back button.
      save().catch(console.error);
    };
  }, []);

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
          onSign={sign}
          onLift={() => {
            resting.current = setTimeout(() => write(saveInk).catch(complain), PEN_AT_REST_MS);
          }}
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
