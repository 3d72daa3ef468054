import type { ComponentType } from "preact";
import { t } from "../shared/language";
import * as views from "./views";

export type Split = "time" | "class" | "customer" | "holder" | "stars";

interface Entry {
  title: string;
  /** What is counted, in a sentence or two. */
  meaning: string;
  /** The first is the usual one. */
  splits: Split[];
  View: ComponentType<views.ViewProps>;
}

export const catalogue = () =>
  ({
    revenue: {
      title: t("Revenue"),
      meaning: t(
        "Finished jobs before tax, on the day of the work. Margin is revenue less hire cost; the fleet's own running costs are not counted.",
      ),
      splits: ["time", "class", "customer"],
      View: views.Revenue,
    },
    utilisation: {
      title: t("Utilisation"),
      meaning: t(
        "Booked hours as a share of working hours, over the days on which the fleet had any job.",
      ),
      splits: [],
      View: views.Utilisation,
    },
    subcontracting: {
      title: t("Subcontracting"),
      meaning: t("Jobs that subcontractors took, by the class needed."),
      splits: [],
      View: views.Subcontracting,
    },
    satisfaction: {
      title: t("Satisfaction"),
      meaning: t(
        "How well each job's lorry and driver suited the customer when it was planned. Very low means that they had never served that customer.",
      ),
      splits: [],
      View: views.Satisfaction,
    },
    ratings: {
      title: t("Ratings"),
      meaning: t("The stars that customers gave to finished jobs."),
      splits: ["stars", "holder", "customer"],
      View: views.Ratings,
    },
    punctuality: {
      title: t("Punctuality"),
      meaning: t("A lorry is on time if it is on site within 15 minutes of the booked start."),
      splits: ["time", "holder", "customer"],
      View: views.Punctuality,
    },
  }) satisfies Record<string, Entry>;

export type ReportName = keyof ReturnType<typeof catalogue>;

export const splitName = (split: Split) =>
  ({
    time: t("Over time"),
    class: t("By class"),
    customer: t("By customer"),
    holder: t("By driver"),
    stars: t("By stars"),
  })[split];
