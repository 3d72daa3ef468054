import { useRef } from "preact/hooks";
import { ApiError, api, asApiError, type Model, readAll, WENT_BACK } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { addDays, dayText, today } from "../../shared/time";
import { askFirst } from "../../shared/ui/askFirst";

interface Entry {
  customer_id: number;
  currency: string;
  amount: number;
  paid_on: string;
  reference: string | null;
}
type Kind = Model["PaymentView"]["kind"];

const plain = (reference: string | null) =>
  (reference ?? "").normalize("NFKC").replace(/\s/g, "").toLowerCase();

async function twinOf(entry: Entry, kind: Kind) {
  const { customer_id, amount, paid_on } = entry;
  const query = { customer_id, amount, first_day: paid_on, last_day: paid_on };
  const page = (cursor?: string) =>
    api.GET("/api/v1/payments", { params: { query: { ...query, cursor } } });
  const found = await readAll(page).catch((fault) => {
    // Saving names the field that is wrong.
    if (asApiError(fault).status === 422) return [];
    throw fault;
  });
  return found.find(
    (other) =>
      !other.reversed_on &&
      other.kind === kind &&
      other.currency === entry.currency &&
      plain(other.reference) === plain(entry.reference),
  );
}

async function insist(title: string, text: string, yes: string) {
  if (!(await askFirst({ title, text, yes }))) throw new ApiError(409, WENT_BACK, text);
}

/** Asks before what is most likely a slip, and throws if the answer is to go back. */
export function useSlipCheck(kind: Kind) {
  // A try whose answer was lost would otherwise be taken for its own twin.
  const passed = useRef("");
  return async (entry: Entry) => {
    if (passed.current === JSON.stringify(entry)) return;
    const day = () => dayText(entry.paid_on, true);
    if (entry.paid_on >= "2000" && entry.paid_on < addDays(today(), -365)) {
      const text = t("{day} is more than a year ago.", { day: day() });
      await insist(t("Is the date right?"), text, t("Keep this date"));
    }
    const twin = await twinOf(entry, kind);
    if (twin) {
      const text = t("{amount} is already recorded for this customer on {day}.", {
        amount: moneyText(Math.abs(Number(twin.amount)), twin.currency),
        day: day(),
      });
      await insist(
        t("Record it twice?"),
        twin.reference ? `${text} (${twin.reference})` : text,
        t("Record another"),
      );
    }
    passed.current = JSON.stringify(entry);
  };
}
