import { useContext, useId, useLayoutEffect } from "preact/hooks";
import { api, read } from "../../shared/api";
import { zoneText } from "../../shared/format";
import { locale, t } from "../../shared/language";
import { company } from "../../shared/session";
import { FieldFaults } from "../../shared/ui/Form";
import { Icon } from "../../shared/ui/Icon";
import { useLive } from "../../shared/useLive";
import { useSettled } from "../parts";
import { limitsText, type Site } from "./book";
import * as spots from "./spots";

export type Change = (change: (spot: spots.Spot) => spots.Spot) => void;

interface Props {
  spot: spots.Spot;
  change: Change;
  /** An end's fields have names. A further stop's are sent together with the others'. */
  end?: "pickup" | "dropoff";
  addressId?: string;
  label: string;
  addressLabel: string;
  required: boolean;
  /** Missing until it has come. */
  book?: Site[];
  customer: string;
  fault?: string;
}

/** A restored draft's events do not bubble. It has been through the rules already. */
export const isRestored = (event: Event) => !event.bubbles;

/** A zone, and an address that may name a town or a saved site. */
export function PlaceBox(props: Props) {
  const { spot, change, end, label, book, customer } = props;
  const id = useId();
  const faults = useContext(FieldFaults);
  const name = spots.siteName(spot, customer);
  const site = spots.siteIn(book, name);
  const found = useZonesOf(name ? "" : spot.address.trim());
  const offered = book?.filter((each) => each.active) ?? [];
  const typed = spot.address === site?.address ? undefined : spots.siteTyped(spot, offered);

  useLayoutEffect(() => {
    if (spot.whole && typed) change((now) => spots.atSite(now, typed, customer));
  }, [spot.whole, typed?.id]);
  useLayoutEffect(() => {
    if (found) change((now) => spots.withZonesFound(now, found));
  }, [found]);

  const type = (event: InputEvent & { currentTarget: HTMLInputElement }) => {
    const address = event.currentTarget.value;
    if (isRestored(event)) return change((now) => ({ ...now, address }));
    const byKeys = event.isComposing || event.data?.length === 1 || /^del/.test(event.inputType);
    change((now) => {
      const next = spots.withAddress(name ? now : { ...now, site: undefined }, address, site);
      // With one zone there is nothing to work out again.
      return { ...next, whole: !byKeys, ...(!hasChoice() && { zone: now.zone }) };
    });
  };
  const finish = () => change((now) => ({ ...now, whole: true }));
  const zoneFault = end && faults[end];
  const fault = props.fault ?? (end && (faults[`${end}_site`] ?? faults[`${end}_address`]));
  const about = `${id}-note ${id}-fault`;
  return (
    <div class="stack tight place-box">
      <div class="field">
        <label for={id}>{label}</label>
        <select
          id={id}
          name={end}
          value={spot.zone}
          required={props.required}
          aria-invalid={Boolean(zoneFault)}
          aria-describedby={about}
          onInput={(event) => {
            const [zone, restored] = [event.currentTarget.value, isRestored(event)];
            change((now) => (restored ? { ...now, zone } : spots.withZone(now, zone, site)));
          }}
        >
          <option value="">{t("Zone…")}</option>
          {zoneChoices(spot.zone).map(([zone, text]) => (
            <option key={zone} value={zone}>
              {text}
            </option>
          ))}
        </select>
      </div>
      <input
        id={props.addressId}
        name={end && `${end}_address`}
        aria-label={props.addressLabel}
        placeholder={offered.length ? t("Address or saved site") : t("Address")}
        list={offered.length ? `${id}-sites` : undefined}
        autocomplete={offered.length ? "off" : undefined}
        maxLength={300}
        aria-invalid={Boolean(fault)}
        aria-describedby={about}
        value={spot.address}
        onInput={type}
        onChange={(event) => isRestored(event) || finish()}
        onKeyDown={(event) => {
          if (event.key !== "Enter" || event.isComposing || !typed) return;
          event.preventDefault();
          finish();
        }}
      />
      <datalist id={`${id}-sites`}>
        {offered.map((each) => (
          <option key={each.id} value={each.name} label={each.address ?? zoneText(each.zone)} />
        ))}
      </datalist>
      {(zoneFault || fault) && (
        <small id={`${id}-fault`} class="fault">
          {[zoneFault, fault].filter(Boolean).join(" ")}
        </small>
      )}
      <div id={`${id}-note`} class="place-note" aria-live="polite">
        {name ? (
          <ChosenSite {...props} name={name} site={site} />
        ) : (
          <PlaceNote spot={spot} zones={found} />
        )}
      </div>
    </div>
  );
}

const hasChoice = () => company().zones.length > 1;

/** With a retired one that is in use here. */
export function zoneChoices(kept?: string): [string, string][] {
  return [...new Set([...company().zones.map((zone) => zone.name), kept])]
    .flatMap((name): [string, string][] => (name ? [[name, zoneText(name)]] : []))
    .sort((a, b) => a[1].localeCompare(b[1], locale()));
}

/** Missing while it is being typed or asked about, and with no connection. */
export function useZonesOf(address: string): string[] | undefined {
  const q = useSettled(address);
  const ask = async () =>
    q && hasChoice()
      ? (await read(api.GET("/api/v1/places", { params: { query: { q } } }))).zones
      : undefined;
  const { data } = useLive(ask, [q], []);
  return q === address ? data : undefined;
}

export function PlaceNote({ spot, zones = [] }: { spot: spots.Spot; zones?: string[] }) {
  const lost = spot.lost ?? spot.site?.name;
  const names = new Intl.ListFormat(locale(), { type: "disjunction" }).format(zones.map(zoneText));
  let text = lost && t("{site} is taken off, and its limits too.", { site: lost });
  if (zones.length > 1 && !spot.zone) {
    text = t("This could be in {zones}. Choose which.", { zones: names });
  } else if (zones.length && spot.zone && !zones.includes(spot.zone)) {
    const zone = zoneText(spot.zone);
    text = t("This seems to be in {zones}, not {zone}.", { zones: names, zone });
  }
  return text ? <p class="doubt">{text}</p> : null;
}

function ChosenSite(props: Props & { name: string; site?: Site }) {
  const { spot, change, book, customer, name, site } = props;
  const moved = site && (site.zone !== spot.zone || !spots.hasAddressOf(spot.address, site));
  const limits = site && limitsText(site);
  return (
    <div class="chosen-site">
      <div>
        <strong>{name}</strong>
        {book && !site?.active ? (
          <span class="doubt">{[t("No longer saved"), limits].filter(Boolean).join(" · ")}</span>
        ) : moved ? (
          <button type="button" onClick={() => change((now) => spots.atSite(now, site, customer))}>
            {t("Its saved address differs. Use that")}
          </button>
        ) : (
          <span title={limits}>{limits || t("Saved site")}</span>
        )}
      </div>
      <button
        type="button"
        class="button small quiet"
        aria-label={t("Take off {site}", { site: name })}
        onClick={() => change(spots.withoutSite)}
      >
        <Icon name="close" />
      </button>
    </div>
  );
}
