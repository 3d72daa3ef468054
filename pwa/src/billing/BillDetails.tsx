import { api, type Model } from "../shared/api";
import { t } from "../shared/language";
import { Dialog } from "../shared/ui/Dialog";
import { CheckField, Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { billsChanged } from "./refresh";

/** What often reaches the office only after the job. */
export function BillDetails({ job, onClose }: { job: Model["UnbilledJob"]; onClose: () => void }) {
  const worked = job.basis !== "cancelled";
  const submit = async (values: Values) => {
    const body = {
      customer_ref: values.optional("customer_ref"),
      ...(worked && { agreed_price: values.optional("agreed_price") }),
      whole_hire: values.checked("whole_hire"),
    };
    const params = { path: { order_id: job.order_id } };
    await api.PATCH("/api/v1/unbilled-jobs/{order_id}/order", { params, body });
    billsChanged();
    onClose();
  };
  return (
    <Dialog title={t("Order {ref}", { ref: job.ref })} onClose={onClose}>
      <Form submit={submit} action={t("Save")}>
        <Field
          name="customer_ref"
          label={t("Customer's order number")}
          hint={t("It is printed on the invoice.")}
          value={job.customer_ref}
          autocomplete="off"
        />
        {job.hire_id && (
          <CheckField name="whole_hire" label={t("Give it to this hire's other jobs to bill")} />
        )}
        {worked && (
          <Field
            name="agreed_price"
            label={t("Agreed price")}
            hint={t("For this job, before tax and extras. Leave it empty to use the rate card.")}
            value={job.agreed_price}
            inputMode="decimal"
            autocomplete="off"
          />
        )}
      </Form>
    </Dialog>
  );
}
