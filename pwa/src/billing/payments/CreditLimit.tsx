import { api, type Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Notice } from "../../shared/ui/Text";
import { billsChanged } from "../refresh";

/** `adding` is the price of an order that is not yet placed. */
export function LimitUse({ use, adding = 0 }: { use: Model["CreditUseView"]; adding?: number }) {
  const left = roomLeft(use, adding);
  const limit = { amount: moneyText(Math.abs(left)), limit: moneyText(use.limit) };
  return (
    <Notice tone={left < 0 ? "warn" : "plain"}>
      <strong>
        {left >= 0
          ? t("{amount} is left of the credit limit of {limit}.", limit)
          : adding
            ? t("With this order, {amount} over the credit limit of {limit}.", limit)
            : t("{amount} over the credit limit of {limit}.", limit)}
      </strong>{" "}
      {t("Owed {owed}, to bill {unbilled}, booked {booked}.", {
        owed: moneyText(use.owed),
        unbilled: moneyText(use.unbilled),
        booked: moneyText(use.booked),
      })}
    </Notice>
  );
}

export function roomLeft({ limit, used }: Model["CreditUseView"], adding: number): number {
  return Math.round((Number(limit) - Number(used) - adding) * 1000) / 1000;
}

export function CreditLimitDialog(props: {
  account: Model["CustomerAccount"];
  onClose: () => void;
}) {
  const { customer_id, credit_limit } = props.account;
  const submit = async (values: Values) => {
    await api.PUT("/api/v1/accounts/{customer_id}/credit-limit", {
      params: { path: { customer_id } },
      body: { credit_limit: values.number("credit_limit") },
    });
    billsChanged();
    props.onClose();
  };
  return (
    <Dialog title={t("Credit limit")} onClose={props.onClose}>
      <Form submit={submit} action={t("Save")}>
        <Field
          name="credit_limit"
          label={t("Amount ({currency})", { currency: company().currency })}
          hint={t("The office is warned when an order goes over it. Leave it empty for no limit.")}
          value={credit_limit?.limit}
          inputMode="decimal"
        />
      </Form>
    </Dialog>
  );
}
