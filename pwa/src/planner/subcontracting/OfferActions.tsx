import { useState } from "preact/hooks";
import { api } from "../../shared/api";
import { t } from "../../shared/language";
import { now } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { toast } from "../../shared/ui/Toasts";
import { about, NameCrew, OfferTo, PhoneAnswer, Recall } from "./dialogs";
import { currentOffer, type ExcessOrder, type OfferRecord } from "./History";

const OFFER_DIALOGS = { phone: PhoneAnswer, crew: NameCrew, recall: Recall };
// It keeps the offer that it was opened for: by the time it is sent, another may be the current one.
type Opened = { kind: keyof typeof OFFER_DIALOGS; offer: OfferRecord };

async function copy(link: string) {
  // Plain HTTP has no clipboard.
  if (!navigator.clipboard) return void prompt(t("Copy link"), link);
  await navigator.clipboard.writeText(link);
  toast(t("Link copied."));
}

export function OfferActions({ order, reload }: { order: ExcessOrder; reload: () => void }) {
  const [opened, setOpened] = useState<Opened>();
  const [choosing, setChoosing] = useState(false);
  const offer = currentOffer(order);
  const closed = Date.parse(order.end) <= now() || Boolean(order.hold);
  const started = ["en_route", "on_site", "done"].includes(order.status);
  const hired = offer?.state === "accepted";
  const button = (label: string, run: () => unknown, look = "") => (
    <Action look={`small ${look}`} run={run}>
      {label}
    </Action>
  );
  const steer = (verb: "approve" | "skip" | "withdraw", it: OfferRecord) => () =>
    api.POST(`/api/v1/offers/{offer_id}/${verb}`, about(it)).finally(reload);
  const again = () =>
    api
      .POST("/api/v1/orders/{order_id}/offer-again", {
        params: { path: { order_id: order.order_id } },
      })
      .finally(reload);
  const close = () => {
    setOpened(undefined);
    setChoosing(false);
    reload();
  };
  const OfferDialog = opened && OFFER_DIALOGS[opened.kind];
  return (
    <div class="row">
      {offer?.state === "held" && button(t("Approve"), steer("approve", offer), "primary")}
      {offer?.whatsapp && order.status !== "done" && (
        <a
          class={`button small ${!hired && offer.unreachable && !offer.seen_at ? "primary" : ""}`}
          href={offer.whatsapp}
          target="_blank"
          rel="noreferrer"
        >
          {t("Share on WhatsApp")}
        </a>
      )}
      {offer?.link && button(t("Copy link"), () => copy(offer.link ?? ""))}
      {offer && !hired && (
        <>
          {button(t("Answer by phone"), () => setOpened({ kind: "phone", offer }))}
          {button(t("Skip"), steer("skip", offer))}
          {button(t("Withdraw"), steer("withdraw", offer), "danger")}
        </>
      )}
      {hired && button(t("Lorry and driver"), () => setOpened({ kind: "crew", offer }))}
      {hired &&
        !started &&
        button(t("Take back"), () => setOpened({ kind: "recall", offer }), "danger")}
      {order.status === "unfilled" &&
        order.anyone_fits &&
        !closed &&
        button(t("Offer again"), again, "primary")}
      {["offered", "unfilled"].includes(order.status) &&
        !closed &&
        button(t("Offer to…"), () => setChoosing(true))}
      {OfferDialog && <OfferDialog order={order} offer={opened.offer} onClose={close} />}
      {choosing && <OfferTo order={order} onClose={close} />}
    </div>
  );
}
