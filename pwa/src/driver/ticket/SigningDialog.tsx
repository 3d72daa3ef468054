import { useRef, useState } from "preact/hooks";
import { t } from "../../shared/language";
import { encode } from "../../shared/pictures";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Facts } from "../../shared/ui/Text";
import { sealedFacts } from "../../shared/ui/Ticket";
import { complain } from "../../shared/ui/Toasts";
import { withOutbox } from "../outbox/merging";
import type { JobDialogProps } from "../Reporting";
import { SignaturePad } from "./SignaturePad";
import { useSaving } from "./useSaving";

// Longer than a signer's pause between strokes, so that most signatures are sent once.
const PEN_AT_REST_MS = 1500;

/**
 * What the signer reads and signs. It is all that they see, so the driver's note stays private.
 * A page that is closing has no time to encode a picture, so the ink is saved once the pen rests.
 */
export function SigningDialog({ logbook, job, onClose }: JobDialogProps) {
  // The seal is what was shown, whatever the ticket becomes meanwhile.
  const [{ signer, on_site_at, done_at, extras }] = useState(() => withOutbox(job, logbook).ticket);
  const seal = { on_site_at, done_at, extras };
  const [inked, setInked] = useState(false);
  const pen = useRef<{ unsaved?: HTMLCanvasElement; saved?: string; resting?: number }>({}).current;

  /** Only this sitting's. An earlier signature stays, as the record of what was signed then. */
  const replaceSaved = async (id?: string) => {
    const { saved } = pen;
    pen.saved = id;
    if (saved) await logbook.undo(job, saved);
  };
  const write = useSaving(async () => {
    clearTimeout(pen.resting);
    const ink = pen.unsaved;
    if (!ink) return;
    pen.unsaved = undefined;
    try {
      await replaceSaved(await logbook.addPhoto(job, await encode(ink, "image/png"), seal));
    } catch (error) {
      pen.unsaved = ink;
      throw error;
    }
  });
  const sign = (ink: HTMLCanvasElement) => {
    clearTimeout(pen.resting);
    pen.unsaved = ink;
    setInked(true);
  };
  const lift = () => {
    pen.resting = window.setTimeout(() => write().catch(complain), PEN_AT_REST_MS);
  };
  const clear = () => {
    pen.unsaved = undefined;
    setInked(false);
    return write(() => replaceSaved());
  };
  return (
    <Dialog
      title={t("Sign for job {ref}", { ref: job.ref })}
      onClose={() => write().catch(complain).then(onClose)}
    >
      <Facts
        items={[
          [t("Customer"), job.customer],
          [t("Customer's order number"), job.customer_ref],
          ...sealedFacts(seal, true),
          [t("Signer's name"), signer],
        ]}
      />
      <p class="muted">{t("By signing, you confirm these times and extras.")}</p>
      <SignaturePad onSign={sign} onLift={lift} onClear={clear} />
      <Action look="large primary" disabled={!inked} run={() => write().then(onClose)}>
        {t("Save the signature")}
      </Action>
    </Dialog>
  );
}
