import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { usePeriod } from "../../shared/ui/PeriodPicker";
import { Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { BackLink } from "../Frame";
import { Ledger } from "./Ledger";

export default function OwnStatement() {
  const period = usePeriod("ninety");
  const load = () =>
    read(api.GET("/api/v1/accounts/mine/statement", { params: { query: period } }));
  const live = useLive(load, [period], ["bills"]);
  return (
    <div class="stack bills">
      <BackLink to="/bills" label={t("Invoices")} />
      <Heading title={t("Statement")} />
      <Ledger live={live} period={period} />
    </div>
  );
}
