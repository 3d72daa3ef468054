import { useState } from "preact/hooks";
import { useLocation } from "wouter-preact";
import { api, type Model } from "../shared/api";
import { t } from "../shared/language";
import { Dialog } from "../shared/ui/Dialog";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { useLive } from "../shared/useLive";
import { DidYouMean, useNameMatches } from "./DidYouMean";
import { Picker, picked } from "./Picker";
import { readChoices } from "./parts";

interface Props {
  customer?: Model["CustomerView"];
  onClose: () => void;
  onSaved: () => void;
}

export function CustomerDialog({ customer, onClose, onSaved }: Props) {
  const choices = useLive(readChoices, [], []).data;
  const [name, setName] = useState<string | null>(null);
  const matches = useNameMatches(name);
  const alike = (matches?.known ? [matches.known] : (matches?.likely ?? [])).filter(
    ({ id }) => id !== customer?.id,
  );
  const [, go] = useLocation();
  const open = (chosen: string) => {
    onClose();
    go(`/customers/${alike.find((other) => other.name === chosen)?.id}`);
  };
  const save = async (values: Values) => {
    const body = {
      name: values.text("name"),
      phone: values.optional("phone"),
      email: values.optional("email"),
      address: values.optional("address"),
      priority: values.number("priority") ?? 0,
      preferred_lorries: picked(values, "preferred_lorries"),
      barred_drivers: picked(values, "barred_drivers"),
    };
    if (customer) {
      const params = { path: { customer_id: customer.id } };
      await api.PUT("/api/v1/customers/{customer_id}", { params, body });
    } else {
      await api.POST("/api/v1/customers", { body });
    }
    onSaved();
    onClose();
  };
  return (
    <Dialog title={customer ? t("Change customer") : t("Add customer")} onClose={onClose}>
      <Form submit={save} action={t("Save")} onInput={(values) => setName(values.text("name"))}>
        <Field name="name" label={t("Name")} value={customer?.name} required />
        <DidYouMean names={alike.map((other) => other.name)} choose={open} />
        <div class="columns">
          <Field name="phone" type="tel" label={t("Phone")} value={customer?.phone} />
          <Field name="email" inputMode="email" label={t("E-mail")} value={customer?.email} />
        </div>
        <Field name="address" label={t("Address")} value={customer?.address} />
        <Field
          name="priority"
          label={t("Priority")}
          value={customer?.priority ?? 0}
          hint={t("On a full day, a higher number keeps its jobs on our own lorries first.")}
          inputMode="numeric"
        />
        <Picker
          name="preferred_lorries"
          label={t("Preferred lorries")}
          value={customer?.preferred_lorries}
          choices={choices?.lorries.map((plate) => [plate, plate]) ?? []}
        />
        <Picker
          name="barred_drivers"
          label={t("Barred drivers")}
          value={customer?.barred_drivers}
          choices={choices?.drivers.map(({ code, label }) => [code, label]) ?? []}
          hint={t("A barred driver is taken off this customer's coming jobs.")}
        />
      </Form>
    </Dialog>
  );
}
