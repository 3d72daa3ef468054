import { useState } from "preact/hooks";
import { type Order, onOrder, readChoices } from "../../sales/parts";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { PLANNERS } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { Action } from "../../shared/ui/Action";
import { statusName } from "../../shared/ui/Status";
import { SuggestField } from "../../shared/ui/SuggestField";
import { useLive } from "../../shared/useLive";
import { saved } from "../fleet/fleetData";
import { ReasonDialog } from "./Reason";
import { RecordDialog } from "./RecordDialog";

type Known = Pick<Order, "id" | "ref" | "status" | "customer">;
type Props = { order: Known; onClose: () => void };

/** The buttons that correct an order in its present state, each with its dialog. */
export function PutRight({ order }: { order: Known }) {
  const [opened, open] = useState<keyof typeof DIALOGS>();
  const Chosen = opened && DIALOGS[opened];
  const [done, cancelled] = [order.status === "done", order.status === "cancelled"];
  const planner = hasRole(PLANNERS);
  return (
    <>
      {planner && cancelled && <Action run={() => open("restore")}>{t("Restore")}</Action>}
      {planner && !cancelled && (
        <Action run={() => open("record")}>
          {done ? t("Correct the ticket") : t("Record a step")}
        </Action>
      )}
      {planner && done && <Action run={() => open("reopen")}>{t("Reopen")}</Action>}
      {(done || cancelled) && <Action run={() => open("customer")}>{t("Change customer")}</Action>}
      {Chosen && <Chosen order={order} onClose={() => open(undefined)} />}
    </>
  );
}

function Restore({ order, onClose }: Props) {
  const { ref } = order;
  const restore = async (reason: string) => {
    const request = { params: onOrder(order.id), body: { reason } };
    const { status } = await read(api.POST("/api/v1/orders/{order_id}/restore", request));
    saved(
      status === "received"
        ? t("{ref} is restored, and needs a lorry.", { ref })
        : t("{ref} is restored: {status}.", { ref, status: statusName(status) }),
    );
  };
  return (
    <ReasonDialog
      title={t("Restore order {ref}?", { ref })}
      action={t("Restore it")}
      usual={[t("Cancelled by mistake"), t("The customer wants it after all")]}
      submit={restore}
      onClose={onClose}
    >
      <p>
        {t(
          "It goes back to whoever had it if it still can, with any work done meanwhile. There is no cancellation fee.",
        )}
      </p>
    </ReasonDialog>
  );
}

function Reopen({ order, onClose }: Props) {
  const { ref } = order;
  const reopen = async (reason: string) => {
    const request = { params: onOrder(order.id), body: { reason } };
    await api.POST("/api/v1/orders/{order_id}/reopen", request);
    saved(t("{ref} is open again.", { ref }));
  };
  return (
    <ReasonDialog
      title={t("Reopen job {ref}?", { ref })}
      action={t("Reopen it")}
      usual={[t("Wrong tap")]}
      submit={reopen}
      onClose={onClose}
    >
      <p>{t("It is no longer done, and leaves To bill. Whoever has it is told.")}</p>
    </ReasonDialog>
  );
}

function Customer({ order, onClose }: Props) {
  const names = useLive(readChoices, [], []).data?.customers ?? [];
  const move = async (reason: string, customer: string) => {
    const request = { params: onOrder(order.id), body: { reason, customer } };
    await api.PUT("/api/v1/orders/{order_id}/customer", request);
    saved();
  };
  return (
    <ReasonDialog
      title={t("Move {ref} to another customer", { ref: order.ref })}
      action={t("Move it")}
      submit={(reason, values) => move(reason, values.text("customer"))}
      onClose={onClose}
    >
      <p>
        {t("It is billed at their rates, and {name} can no longer see it.", {
          name: order.customer,
        })}{" "}
        {t("It loses any order number, agreed price and saved site, but keeps the site's limits.")}
      </p>
      <SuggestField
        name="customer"
        label={t("Customer")}
        hint={t("A name that is not on our list adds the customer.")}
        suggestions={names}
        maxLength={300}
        required
      />
    </ReasonDialog>
  );
}

const DIALOGS = {
  record: ({ order, onClose }: Props) => <RecordDialog orderId={order.id} onClose={onClose} />,
  restore: Restore,
  reopen: Reopen,
  customer: Customer,
};
