import { PhoneLink } from "../../customer/PhoneLink";
import { zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { tonnes } from "../../shared/requirements";
import { Facts } from "../../shared/ui/Text";
import { platesText } from "../parts";
import { pinText, type Site } from "./book";

interface Props {
  site: Site;
  driverNames: (codes: string[]) => string;
}

export function SiteFacts({ site, driverNames }: Props) {
  const { address, phone, entry_notes } = site;
  const pin = pinText(site);
  const map = `https://www.google.com/maps/search/?${new URLSearchParams({ api: "1", query: pin })}`;
  return (
    <Facts
      items={[
        [t("Zone"), zoneText(site.zone)],
        [t("Address"), address !== site.name && address],
        [
          t("Map pin"),
          pin && (
            <a href={map} target="_blank" rel="noopener noreferrer">
              {pin}
            </a>
          ),
        ],
        [t("Site contact"), site.contact],
        [t("Site phone"), phone && <PhoneLink {...site} />],
        [t("Entry notes"), entry_notes && <span class="lines">{entry_notes}</span>],
        [t("Site weight limit"), tonnes(site.max_gvw_t)],
        [t("Only these lorries"), platesText(site.allowed_lorries ?? [])],
        [t("Barred drivers"), driverNames(site.barred_drivers ?? [])],
      ]}
    />
  );
}
