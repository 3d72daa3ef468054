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
    papers: {
      title: t("Papers"),
      importing: t("Import papers"),
      about: t("Licences and certificates of lorries and drivers, and when each lapses."),
    },
    sites: {
      title: t("Sites"),
      importing: t("Import sites"),
      about: t("Each customer's sites, with their addresses, contacts and limits."),
    },
    rates: {
      title: t("Rate cards"),
      importing: t("Import rate cards"),
      about: t("What you charge for each crane class, as standard or to one customer."),
    },
    holidays: {
      title: t("Holidays"),
      importing: t("Import holidays"),
      about: t("Work on these days carries the holiday surcharge."),
    },
    orders: {
      title: t("Orders"),
      importing: t("Import orders"),
      about: t("Each order needs a customer, date, times, zones, and a lift or a crane class."),
    },
  };
  return all[name] ?? { title: name, importing: name, about: "" };
}

/** Those that this user may move, under headings. The last takes any that is not named. */
export function grouped(kinds: Kind[]): [title: string, kinds: Kind[]][] {
  const named = (...names: string[]) =>
    names.flatMap((one) => kinds.filter(({ name }) => name === one));
  const work = named("orders", "customers", "sites", "history");
  const fleet = named("lorries", "drivers", "papers");
  const groups: [string, Kind[]][] = [
    [t("Orders and customers"), work],
    [t("Fleet"), fleet],
    [t("Times and prices"), kinds.filter((kind) => ![...work, ...fleet].includes(kind))],
  ];
  return groups.filter(([, members]) => members.length);
}

export function labelOf(kind: Kind, column: string): string {
  return kind.columns.find(({ name }) => name === column)?.label ?? column;
}
