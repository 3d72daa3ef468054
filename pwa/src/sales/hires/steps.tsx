/** A change to a hire is shown first, and then saved just as it was shown. */

import { hoursText } from "../../customer/trip";
import { ApiError, api, HOLDS_SHOWN, type Model, read, WENT_BACK } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { dayText, spanText } from "../../shared/time";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { ask } from "../../shared/ui/Overlays";
import { Badge, Facts, Notice, type Tone } from "../../shared/ui/Text";
import { toast } from "../../shared/ui/Toasts";
import { inOffice } from "../parts";
import { type Hire, onHire } from "./hire";
import "./hires.css";

type Preview = Model["HirePreview"];
type Row = Preview["orders"][number];
type Answer = "yes" | "overwrite";

export async function changeHire(hire: Hire, change: Model["HireChangeForm"]): Promise<void> {
  const [params, body] = [onHire(hire.id), { ...change, or_ask: true }];
  const seen = await read(api.POST("/api/v1/hires/{hire_id}/change/preview", { params, body }));
  if ((await show(seen, t("Save the change"))) === "overwrite") {
    return changeHire(hire, { ...change, overwrite: true });
  }
  const step = { params, headers: HOLDS_SHOWN, body: { ...body, seen: seen.digest } };
  await api.POST("/api/v1/hires/{hire_id}/change", step);
  say(seen);
}

export async function cancelHire(hire: Hire, cancel: Model["HireCancelForm"]): Promise<void> {
  const [params, body] = [onHire(hire.id), { ...cancel, or_ask: true }];
  const seen = await read(api.POST("/api/v1/hires/{hire_id}/cancel/preview", { params, body }));
  await show(seen, t("Yes, cancel these"));
  const step = { params, headers: HOLDS_SHOWN, body: { ...body, seen: seen.digest } };
  await api.POST("/api/v1/hires/{hire_id}/cancel", step);
  say(seen);
}

function say({ orders }: Preview): void {
  if (orders.some(({ action }) => action === "asked")) {
    toast(t("Your request has gone to the planner."), "info");
  } else toast(t("The hire is changed."));
}

async function show(preview: Preview, yes: string): Promise<Answer> {
  if (!preview.orders.length && !preview.changes.length) {
    throw new ApiError(422, "invalid", t("Nothing has been changed."));
  }
  const cancels = preview.orders.some(({ action }) => action === "cancelled");
  const actions = preview.orders.map(({ action }) => action).filter((one) => one !== "kept");
  const onlyAsks = actions.length > 0 && actions.every((one) => one === "asked");
  const answer = await ask<Answer>((answer) => (
    <Dialog title={t("What this will do")} onClose={() => answer()}>
      <Outcome preview={preview} />
      <div class="form-actions">
        <Action look={cancels ? "danger" : "primary"} run={() => answer("yes")}>
          {onlyAsks ? t("Send request") : yes}
        </Action>
        {preview.some_differ && (
          <Action run={() => answer("overwrite")}>{t("Change those too")}</Action>
        )}
        <Action run={() => answer()}>{t("Go back")}</Action>
      </div>
    </Dialog>
  ));
  if (!answer) throw new ApiError(409, WENT_BACK, t("Nothing was saved."));
  return answer;
}

function Outcome({ preview }: { preview: Preview }) {
  const { changes, orders, price_before, price_after, fees, told, customer_told } = preview;
  const hearing = customer_told ? [t("The customer"), ...told] : told;
  const prices = [price_before, price_after].map((sum) => (sum ? moneyText(sum) : "–"));
  const price = [...new Set(prices)].join(" → ");
  const saved = orders.some(({ action }) => action !== "kept" && action !== "asked");
  return (
    <>
      {changes.length > 0 && <p class="lines">{changes.join("\n")}</p>}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls needs the keyboard */}
      <ul class="hire-outcome" tabIndex={0}>
        {orders.map((row) => (
          <Line key={row.ref} row={row} />
        ))}
      </ul>
      {Number(fees) > 0 && (
        <Notice tone="warn">
          {t("Cancelling this late costs {fee}.", { fee: moneyText(fees) })}
        </Notice>
      )}
      <Facts
        items={[
          [t("Price"), (price_before || price_after) && price],
          [t("Who will be told"), inOffice() && saved && hearing.join(", ")],
        ]}
      />
      {inOffice() && saved && !customer_told && (
        <p class="muted">{t("The customer gets no push or mail, so tell them yourself.")}</p>
      )}
    </>
  );
}

function Line({ row }: { row: Row }) {
  const looks: Record<Row["action"], [Tone, string]> = {
    added: ["good", t("Added")],
    changed: ["info", t("Changed")],
    cancelled: ["bad", t("Cancelled")],
    asked: ["warn", t("Request")],
    kept: ["plain", t("Stays")],
  };
  const [tone, label] = looks[row.action];
  const was = row.was_start && row.was_end && `${spanText(row.was_start, row.was_end)} → `;
  const holder = row.holder ?? (row.was_holder && row.action !== "cancelled" && t("No lorry"));
  return (
    <li>
      <div>
        <b>{dayText(row.day)}</b> {was}
        {hoursText(row)}
      </div>
      <small class={row.was_holder && holder ? "fault" : "muted"}>
        <Badge tone={tone}>{label}</Badge>{" "}
        {[row.ref, [row.was_holder, holder].filter(Boolean).join(" → ")]
          .filter(Boolean)
          .join(" · ")}
      </small>
      {row.notes.map((note) => (
        <small key={note}>{note}</small>
      ))}
    </li>
  );
}
