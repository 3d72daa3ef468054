import { useState } from "preact/hooks";
import "./sending.css";
import { api, type Model, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { isAllTime, type Period, periodText } from "../../shared/ui/PeriodPicker";
import { Empty } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { BatchMail } from "./BatchMail";
import { BatchZip } from "./BatchZip";

interface Props {
  /** Days of issue. */
  period?: Period;
  invoiceIds?: number[];
  customerId?: number;
}

/** For staff: a button that mails many invoices and credit notes, or downloads them as a zip. */
export function Batch(props: Props) {
  const [open, setOpen] = useState(false);
  const account = useLive(() => read(api.GET("/api/v1/my/account")), [], []).data;
  const title = account?.mail_is_set_up ? t("Mail or download PDFs") : t("Download PDFs");
  return (
    <>
      <Action look="small" run={() => setOpen(true)} disabled={props.invoiceIds?.length === 0}>
        <Icon name={account?.mail_is_set_up ? "share" : "download"} />
        {title}
      </Action>
      {open && <BatchDialog {...props} title={title} onClose={() => setOpen(false)} />}
    </>
  );
}

function BatchDialog(props: Props & { title: string; onClose: () => void }) {
  const { period, invoiceIds, customerId, title, onClose } = props;
  const body = {
    first_day: period?.first_day,
    last_day: period?.last_day,
    invoice_ids: invoiceIds,
    customer_id: customerId,
  };
  const load = () => read(api.POST("/api/v1/invoices/batch/preview", { body }));
  const live = useLive(load, [body], ["bills", "customers"]);
  const days = period && !isAllTime(period) && periodText(period);
  return (
    <Dialog title={title} onClose={onClose}>
      <Loaded live={live}>
        {(batch) =>
          batch.items.length ? (
            <Choices batch={batch} days={days} />
          ) : (
            <Empty icon="bill" title={t("No invoices to show.")} />
          )
        }
      </Loaded>
    </Dialog>
  );
}

function Choices({ batch, days }: { batch: Model["BatchView"]; days?: string | false }) {
  const [tickets, setTickets] = useState(false);
  const { items } = batch;
  return (
    <div class="stack">
      <p>
        <strong>{t("Invoices and credit notes: {count}", { count: items.length })}</strong>
        {days && <span class="muted"> · {days}</span>}
      </p>
      <label class="check">
        <input type="checkbox" checked={tickets} onChange={() => setTickets(!tickets)} />
        {t("With the signed tickets")}
      </label>
      {batch.mail_is_set_up && <BatchMail items={items} tickets={tickets} />}
      <BatchZip items={items} tickets={tickets} />
    </div>
  );
}
