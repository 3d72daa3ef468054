import { useState } from "preact/hooks";
import { isOver } from "../../customer/stages";
import { api, type Model, read, send } from "../../shared/api";
import { t } from "../../shared/language";
import { momentText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { askFirst } from "../../shared/ui/askFirst";
import { Dialog } from "../../shared/ui/Dialog";
import { CheckField, Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { useLive } from "../../shared/useLive";
import { inOffice } from "../parts";
import "./files.css";

type OrderFile = Model["OrderFileView"];

interface Props {
  order: Pick<Model["OrderView"], "id" | "status" | "hire_id">;
  /** On a hire's page, with any of its orders: only the files that are for all of them. */
  wholeHire?: boolean;
}

/** An order's lift plan, permit or site map. With none, it is one button. */
export function OrderFiles({ order, wholeHire }: Props) {
  const params = { path: { order_id: order.id } };
  const load = () => read(api.GET("/api/v1/orders/{order_id}/files", { params }));
  const { data, error, reload } = useLive(load, [order.id], ["orders"]);
  const [adding, setAdding] = useState(false);
  if (!data) return error ? <p class="fault">{error.message}</p> : null;
  const files = data.items.filter((file) => file.whole_hire || !wholeHire);
  const mayAdd = inOffice() || wholeHire || !isOver(order.status);

  const remove = async ({ name, digest, whole_hire }: OrderFile) => {
    const agreed = await askFirst({
      title: t("Remove “{name}”?", { name }),
      text: whole_hire
        ? t("It leaves every order of the hire, and the drivers' phones.")
        : t("It leaves the order, and the driver's phone."),
      yes: t("Remove the file"),
    });
    if (!agreed) return;
    const path = { ...params.path, digest };
    await api
      .DELETE("/api/v1/orders/{order_id}/files/{digest}", { params: { path } })
      .finally(reload);
  };
  const row = (file: OrderFile) => (
    <li key={file.digest}>
      <span>
        <a href={file.url} target="_blank" rel="noreferrer">
          {file.name}
        </a>
        <small class="muted">
          {[
            file.is_pdf && "PDF",
            order.hire_id &&
              !wholeHire &&
              (file.whole_hire ? t("Whole hire") : t("This order only")),
            file.from_customer && inOffice() && t("From the customer"),
            momentText(file.added_at),
          ]
            .filter(Boolean)
            .join(" · ")}
        </small>
      </span>
      {file.removable && (
        <Action look="small quiet no-print" run={() => remove(file)}>
          {t("Remove")}
        </Action>
      )}
    </li>
  );
  const add = (label: string) =>
    mayAdd && (
      <button type="button" class="button small no-print" onClick={() => setAdding(true)}>
        {label}
      </button>
    );
  const close = () => {
    setAdding(false);
    reload();
  };
  return (
    <>
      {files.length ? (
        <section class="card stack tight">
          <div class="row apart">
            <h2>{t("Files")}</h2>
            {add(t("Add a file"))}
          </div>
          <ul class="order-files">{files.map(row)}</ul>
        </section>
      ) : (
        mayAdd && <div>{add(t("Add a lift plan, permit or map"))}</div>
      )}
      {adding && <AddDialog order={order} wholeHire={wholeHire} onClose={close} />}
    </>
  );
}

function AddDialog({ order, wholeHire, onClose }: Props & { onClose: () => void }) {
  const [file, setFile] = useState<File>();
  const asks = Boolean(order.hire_id) && !wholeHire;
  const submit = async (values: Values) => {
    const body = new FormData();
    if (file) body.set("file", file);
    if (asks) body.set("whole_hire", String(values.checked("whole_hire")));
    await send(new Request(`/api/v1/orders/${order.id}/files`, { method: "POST", body }));
    onClose();
  };
  return (
    <Dialog title={t("Add a file")} onClose={onClose}>
      <Form action={t("Add the file")} submit={submit}>
        <Field
          name="file"
          label={t("Lift plan, permit or site map")}
          hint={t("A picture of up to 12 MB, or a PDF of up to 5 MB. The driver's phone gets it.")}
          type="file"
          class="order-file-input"
          accept="image/jpeg,image/png,image/webp,application/pdf"
          required
          onChange={(event) => setFile(event.currentTarget.files?.[0])}
        />
        {asks && <CheckField name="whole_hire" label={t("For every order of the hire")} checked />}
      </Form>
    </Dialog>
  );
}
