import { useState } from "preact/hooks";
import { api, type Model, read } from "../../shared/api";
import { numberText } from "../../shared/format";
import { t } from "../../shared/language";
import { PLANNERS } from "../../shared/roles";
import { hasRole } from "../../shared/session";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { saveFile } from "../../shared/ui/Downloads";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { isAllTime, type Period, PeriodPicker, searchText } from "../../shared/ui/PeriodPicker";
import { Notice } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";

export function XeroExport({ period }: { period: Period }) {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Action look="small" run={() => setOpen(true)}>
        <Icon name="download" />
        Xero
      </Action>
      {open && (
        <Dialog title={t("Export for Xero")} onClose={() => setOpen(false)}>
          <PeriodPicker period={period} anyDate />
          <Files period={period} />
        </Dialog>
      )}
    </>
  );
}

function Files({ period }: { period: Period }) {
  const load = () =>
    Promise.all([
      read(api.GET("/api/v1/invoices/xero", { params: { query: period } })),
      read(api.GET("/api/v1/xero-settings")),
    ]);
  const live = useLive(load, [period], ["bills"]);
  const download = (part: number) =>
    saveFile(`/invoices/xero/download${searchText(period)}&part=${part}`);
  return (
    <Loaded live={live}>
      {([{ documents, parts, tax_percents }, settings]) => {
        const named = settings.tax_names?.map(({ percent }) => percent) ?? [];
        const unnamed = tax_percents.some((percent) => !named.includes(percent));
        return (
          <>
            <p>
              {t("Invoices and credit notes of all customers: {count}.", { count: documents })}{" "}
              {isAllTime(period) && t("Choose a period, so that none is imported twice.")}
            </p>
            {unnamed && (
              <Notice tone="warn">{t("A planner must first name each tax as Xero does.")}</Notice>
            )}
            <div class="row">
              {Array.from({ length: parts }, (_, index) => index + 1).map((part) => (
                <Action key={part} look="primary" disabled={unnamed} run={() => download(part)}>
                  <Icon name="download" />
                  {parts > 1 ? t("File {part} of {parts}", { part, parts }) : t("Download")}
                </Action>
              ))}
            </div>
            <small class="muted">
              {t("When Xero asks, say that the amounts are tax exclusive.")}
            </small>
            {hasRole(PLANNERS) && (
              <details open={unnamed || undefined}>
                <summary>{t("Account code and tax names")}</summary>
                <Names settings={settings} used={tax_percents} saved={live.reload} />
              </details>
            )}
          </>
        );
      }}
    </Loaded>
  );
}

function Names(props: { settings: Model["XeroSettings"]; used: number[]; saved: () => void }) {
  const { account_code, tax_names = [] } = props.settings;
  const names = new Map(tax_names.map(({ percent, name }) => [percent, name]));
  const percents = [...new Set([...names.keys(), ...props.used])].sort((a, b) => a - b);
  const fieldOf = (index: number) => `tax_names.${index}.name`;
  const submit = async (values: Values) => {
    const body = {
      account_code: values.text("account_code"),
      tax_names: percents.map((percent, n) => ({ percent, name: values.text(fieldOf(n)) })),
    };
    await api.PATCH("/api/v1/xero-settings", { body });
    toast(t("Saved."));
    props.saved();
  };
  return (
    <Form submit={submit} action={t("Save")}>
      <Field name="account_code" label={t("Sales account code")} value={account_code} required />
      {percents.map((percent, index) => (
        <Field
          key={percent}
          name={fieldOf(index)}
          label={t("Xero's name for tax at {percent}%", { percent: numberText(percent, 4) })}
          value={names.get(percent)}
          required
        />
      ))}
    </Form>
  );
}
