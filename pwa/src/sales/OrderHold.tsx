import { holdSentence } from "../customer/stages";
import { t } from "../shared/language";
import { momentText } from "../shared/time";
import { HoldNotice } from "../shared/ui/HoldNotice";
import { inOffice, type Order } from "./parts";

/** The office also sees whether the holder has heard, since a phone may have no signal. */
export function OrderHold({ order }: { order: Order }) {
  const { hold } = order;
  const holder = order.subcontractor ?? order.driver_name ?? "";
  return (
    <HoldNotice hold={hold}>
      {!inOffice() && <p>{holdSentence()}</p>}
      {hold?.since && (
        <p>
          {t("Since {time}.", { time: momentText(hold.since) })}{" "}
          {hold.acknowledged ? (
            t("{holder} has acknowledged it.", { holder })
          ) : (
            <strong>{t("{holder} has not acknowledged it. Ring them.", { holder })}</strong>
          )}
        </p>
      )}
    </HoldNotice>
  );
}
