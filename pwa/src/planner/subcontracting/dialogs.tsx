import { api } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Field, SelectField } from "../../shared/ui/Fields";
import { Form } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { CrewFields, CrewForm } from "../../subcontractor/Crew";
import { OfferHead } from "../../subcontractor/OfferCard";
import { Requirements } from "../../subcontractor/Requirements";
import type { ExcessOrder, OfferRecord } from "./History";
import { usePool } from "./usePool";

interface Props {
  order: ExcessOrder;
  offer: OfferRecord;
  onClose: () => void;
}

export const about = (offer: OfferRecord) => ({ params: { path: { offer_id: offer.id } } });

export function PhoneAnswer({ order, offer, onClose }: Props) {
  const answer = (body: { accept: boolean; plate?: string | null; driver?: string | null }) =>
    api.POST("/api/v1/offers/{offer_id}/answer", { ...about(offer), body }).then(onClose);
  return (
    <Dialog title={t("What did {name} say?", { name: offer.subcontractor })} onClose={onClose}>
      {offer.call_url && (
        <a class="button" href={offer.call_url}>
          <Icon name="phone" />
          {offer.phone}
        </a>
      )}
      <p class="muted">{t("Read these out. Accepting confirms them.")}</p>
      <OfferHead offer={{ ...order, ton_metres: offer.ton_metres, price: Number(offer.price) }} />
      <Requirements work={order} />
      <Form
        action={t("They accept")}
        submit={(values) =>
          answer({
            accept: true,
            plate: values.optional("plate"),
            driver: values.optional("driver"),
          })
        }
        beside={<Action run={() => answer({ accept: false })}>{t("They decline")}</Action>}
      >
        <CrewFields />
      </Form>
    </Dialog>
  );
}

export function NameCrew({ offer, onClose }: Props) {
  return (
    <Dialog title={t("Lorry and driver")} onClose={onClose}>
      <CrewForm
        crew={offer}
        save={(body) =>
          api.PUT("/api/v1/offers/{offer_id}/crew", { ...about(offer), body }).then(onClose)
        }
      />
    </Dialog>
  );
}

export function Recall({ order, offer, onClose }: Props) {
  return (
    <Dialog title={t("Take {ref} back?", { ref: order.ref })} onClose={onClose}>
      <Form
        action={t("Take the job back")}
        submit={() => api.POST("/api/v1/offers/{offer_id}/recall", about(offer)).then(onClose)}
      >
        <p>
          {t("{name} loses the job, and the order is unfilled until you place or offer it.", {
            name: offer.subcontractor,
          })}
        </p>
      </Form>
    </Dialog>
  );
}

export function OfferTo({ order, onClose }: Omit<Props, "offer">) {
  const pool = usePool();
  const params = { path: { order_id: order.order_id } };
  return (
    <Dialog title={t("Choose who gets {ref}", { ref: order.ref })} onClose={onClose}>
      <Loaded live={pool}>
        {(firms) => (
          <Form
            action={t("Send the offer")}
            submit={(values) => {
              const body = {
                subcontractor_id: Number(values.text("subcontractor_id")),
                price: values.optional("price"),
              };
              return api.POST("/api/v1/orders/{order_id}/offers", { params, body }).then(onClose);
            }}
          >
            <SelectField
              name="subcontractor_id"
              label={t("Subcontractor")}
              blank=""
              required
              choices={firms.filter((firm) => firm.active).map((firm) => [firm.id, firm.name])}
            />
            <Field
              name="price"
              label={t("Price for this job")}
              hint={t("Leave it blank for the agreed price.")}
              inputMode="decimal"
            />
            {order.status === "offered" && <p>{t("The present offer will be withdrawn.")}</p>}
          </Form>
        )}
      </Loaded>
    </Dialog>
  );
}
