import type { Model } from "../../shared/api";
import { t } from "../../shared/language";

type Band = Exclude<keyof Model["AgeingView"], "currency" | "overdue">;

export const bands = (): [Band, string][] => [
  ["not_due", t("Not yet due")],
  ["days_1_30", t("1–30 days")],
  ["days_31_60", t("31–60 days")],
  ["days_61_90", t("61–90 days")],
  ["over_90", t("Over 90 days")],
  ["credit", t("In credit")],
  ["balance", t("Balance")],
];
