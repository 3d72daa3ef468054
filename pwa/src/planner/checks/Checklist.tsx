import "./checks.css";
import { useState } from "preact/hooks";
import { Link } from "wouter-preact";
import { api, type Model, newId, read } from "../../shared/api";
import { writesChinese } from "../../shared/countries";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { CheckField, Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { useLive } from "../../shared/useLive";
import { saved } from "../fleet/fleetData";

const MOST_ITEMS = 20;

/** The setting that turns the daily checks on, and what they ask. */
export function Checklist() {
  const live = useLive(() => read(api.GET("/api/v1/settings/checks")), [], ["fleet"]);
  return (
    <section class="card checklist">
      <Loaded live={live}>
        {(settings) => <Editor key={JSON.stringify(settings)} settings={settings} />}
      </Loaded>
    </section>
  );
}

function Editor({ settings }: { settings: Model["CheckSettings"] }) {
  const keyed = (item: Model["CheckItem"]) => ({ ...item, key: newId() });
  const [rows, setRows] = useState((settings.items ?? []).map(keyed));
  const chinese = writesChinese();
  const submit = async (values: Values) => {
    const items = rows.map((before, row) => {
      const text = values.text(`items.${row}.text`);
      // Chinese that nobody can see here must not outlive the words that it translates.
      const kept = text === before.text ? before.text_zh : null;
      return { text, text_zh: chinese ? values.optional(`items.${row}.text_zh`) : kept };
    });
    const body = { enabled: values.checked("enabled"), items };
    await api.PATCH("/api/v1/settings/checks", { body });
    saved();
  };
  const register = (
    <Link href="/fleet/checks/register" class="button quiet">
      {t("Register of checks")}
    </Link>
  );
  return (
    <Form submit={submit} action={t("Save")} beside={register}>
      <div>
        <CheckField
          name="enabled"
          label={t("Drivers check the lorry and crane before the first job of the day")}
          checked={settings.enabled}
        />
        <p class="muted">
          {t("Keep the list short. Checks that are already made keep the words that were asked.")}
        </p>
      </div>
      {rows.map(({ key, text, text_zh }, row) => (
        <div
          key={key}
          class={chinese ? "field-row checklist-row bilingual" : "field-row checklist-row"}
        >
          <Field
            name={`items.${row}.text`}
            label={t("Item {number}", { number: row + 1 })}
            value={text}
            required
          />
          {chinese && (
            <Field
              name={`items.${row}.text_zh`}
              label={t("In Chinese (optional)")}
              value={text_zh}
            />
          )}
          <button
            type="button"
            class="button quiet"
            aria-label={t("Remove item {number}", { number: row + 1 })}
            disabled={rows.length === 1}
            onClick={() => setRows(rows.filter((other) => other.key !== key))}
          >
            <Icon name="close" />
          </button>
        </div>
      ))}
      <div>
        <Action
          disabled={rows.length >= MOST_ITEMS}
          run={() => setRows([...rows, keyed({ text: "" })])}
        >
          <Icon name="plus" />
          {t("Add an item")}
        </Action>
      </div>
    </Form>
  );
}
