import type { Model } from "../../shared/api";
import { t } from "../../shared/language";

export type Kind = Model["SheetKind"];

interface Wording {
  title: string;
  importing: string;
  about: string;
}

export function wordingOf({ name }: Kind): Wording {
  const all: Record<string, Wording> = {
    lorries: {
      title: t("Lorries"),
      importing: t("Import lorries"),
      about: t("Give each lorry its plate, driver, crane class, reach and payload. Start here."),
    },
    drivers: {
      title: t("Drivers"),
      importing: t("Import drivers"),
      about: t("Names, phones and the crane types that each driver may operate."),
    },
    customers: {
      title: t("Customers"),
      importing: t("Import customers"),
      about: t("Contact details, preferred lorries and barred drivers."),
    },
    travel: {
      title: t("Travel times"),
      importing: t("Import travel times"),
      about: t("Minutes from one zone to another, to replace the estimates."),
    },
    history: {
      title: t("Past jobs"),
      importing: t("Import past jobs"),
      about: t("Who served which customer, and how well. Plans learn from them."),
    },
    subcontractors: {
      title: t("Subcontractors"),
      importing: t("Import subcontractors"),
      about: t("One row for each crane class that a firm has a price for."),
    },
    orders: {
      title: t("Orders"),
      importing: t("Import orders"),
      about: t("Each order needs a customer, date, times, zones, and a lift or a crane class."),
    },
  };
  return all[name] ?? { title: name, importing: name, about: "" };
}

export function labelOf(kind: Kind, column: string): string {
  return kind.columns.find(({ name }) => name === column)?.label ?? column;
}
