import { useState } from "preact/hooks";
import { api, type Model, newId } from "../../shared/api";
import { LANGUAGES, type Language, t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { CheckField, Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";

interface Row {
  key: string;
  ton_metres?: number;
  price?: string | number;
}

export function SubcontractorDialog(props: {
  firm?: Model["SubcontractorView"];
  onClose: () => void;
}) {
  const { firm, onClose } = props;
  const [rows, setRows] = useState<Row[]>(() =>
    (firm?.prices ?? [{}]).map((listed) => ({ key: newId(), ...listed })),
  );

  const save = async (values: Values) => {
    const typed = rows.map((row, place) => ({
      row,
      ton_metres: values.number(`prices.${place}.ton_metres`),
      price: values.text(`prices.${place}.price`),
    }));
    // Blank rows go, so that a fault's number is still that of its row.
    const filled = typed.filter(({ ton_metres, price }) => ton_metres !== null || price.trim());
    setRows(filled.map(({ row }) => row));
    const body = {
      name: values.text("name"),
      phone: values.optional("phone"),
      email: values.optional("email"),
      language: values.text("language") as Language,
      active: !values.checked("paused"),
      prices: filled.map(({ ton_metres, price }) => ({ ton_metres: ton_metres as number, price })),
    };
    await (firm
      ? api.PUT("/api/v1/subcontractors/{subcontractor_id}", {
          params: { path: { subcontractor_id: firm.id } },
          body,
        })
      : api.POST("/api/v1/subcontractors", { body }));
    onClose();
  };

  return (
    <Dialog title={firm?.name ?? t("Add subcontractor")} onClose={onClose}>
      <Form action={t("Save")} submit={save}>
        <Field name="name" label={t("Name")} value={firm?.name} required />
        <div class="columns">
          <Field name="phone" label={t("Phone")} value={firm?.phone} type="tel" />
          <SelectField
            name="language"
            label={t("Language")}
            value={firm?.language}
            choices={LANGUAGES}
          />
        </div>
        <Field name="email" label={t("E-mail")} value={firm?.email} inputMode="email" />
        {rows.map((row, place) => (
          <div key={row.key} class="field-row">
            <Field
              name={`prices.${place}.ton_metres`}
              label={t("Crane class (t·m)")}
              value={row.ton_metres}
              inputMode="decimal"
            />
            <Field
              name={`prices.${place}.price`}
              label={t("Price for a job")}
              value={row.price && Number(row.price)}
              inputMode="decimal"
            />
            <button
              type="button"
              class="button quiet"
              aria-label={t("Remove this class")}
              onClick={() => setRows(rows.filter((other) => other !== row))}
            >
              <Icon name="close" />
            </button>
          </div>
        ))}
        <div class="row">
          <Action run={() => setRows([...rows, { key: newId() }])}>
            <Icon name="plus" />
            {t("Add a class")}
          </Action>
        </div>
        {firm && (
          <CheckField name="paused" label={t("Paused: send no offers")} checked={!firm.active} />
        )}
      </Form>
    </Dialog>
  );
}
