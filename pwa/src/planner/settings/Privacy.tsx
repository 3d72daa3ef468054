import { useState } from "preact/hooks";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { askFirst } from "../../shared/ui/askFirst";
import { Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Notice } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { Retention } from "./Retention";

export function Privacy() {
  return (
    <div class="settings-columns">
      <Retention />
      <Erasing />
    </div>
  );
}

function Lines({ title, lines }: { title: string; lines: string[] }) {
  return (
    <div>
      <b>{title}</b>
      <ul class="erasure-lines">
        {lines.map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    </div>
  );
}

function Erasing() {
  const [kind, setKind] = useState("contact");
  const [stopped, setStopped] = useState<string[]>();
  const [erased, setErased] = useState(0);
  const note = (values: Values) => {
    setKind(values.text("kind"));
    setStopped(undefined);
  };
  const submit = async (values: Values) => {
    const body = { kind: values.text("kind"), who: values.text("who") } as Model["ErasureForm"];
    const found = await read(api.POST("/api/v1/erasures/preview", { body }));
    const stops = found.obstacles.length > 0 || !found.goes.length;
    setStopped(stops ? found.obstacles : undefined);
    const question = {
      title: t("Erase {name} for good?", { name: body.who }),
      text: (
        <>
          <Lines title={t("What goes")} lines={found.goes} />
          <Lines title={t("What stays")} lines={found.stays} />
        </>
      ),
      yes: t("Erase for good"),
    };
    if (stops || !(await askFirst(question))) return;
    await api.POST("/api/v1/erasures", { body });
    setErased(erased + 1);
    toast(t("Erased."));
  };
  return (
    <section class="card stack">
      <h2>{t("Erase a person")}</h2>
      <p class="muted">{t("You see what would go first. Issued invoices stay whole.")}</p>
      <Form submit={submit} action={t("Show what would go")} onInput={note}>
        <SelectField
          name="kind"
          label={t("Who they are")}
          choices={[
            ["contact", t("A site contact or signer")],
            ["driver", t("Driver")],
            ["user", t("User")],
            ["customer", t("Customer")],
            ["subcontractor", t("Subcontractor")],
          ]}
          required
        />
        <Field
          key={erased}
          name="who"
          label={kind === "contact" ? t("Name, phone or e-mail") : t("Name")}
          autoComplete="off"
          required
        />
        {stopped?.length === 0 && <Notice tone="info">{t("Nothing of theirs is stored.")}</Notice>}
        {stopped && stopped.length > 0 && (
          <Notice tone="warn">
            <Lines title={t("They cannot be erased yet")} lines={stopped} />
          </Notice>
        )}
      </Form>
    </section>
  );
}
