/** One place on the order form, and what each thing that the user does makes of it. */

import type { Model } from "../../shared/api";

type Site = Model["SavedSite"];
export type Waypoint = Model["WaypointView"];

export interface Spot {
  zone: string;
  address: string;
  note: string;
  /** A saved site's name. It holds only while the order is for that `customer`. */
  site?: { name: string; customer: string };
  /** The address from which the zone was filled in. A zone that the user chose has none. */
  zoneFrom?: string;
  /** The address was pasted, picked or left, so it is not the start of a longer one. */
  whole?: boolean;
  /** A site that an edit took off, which the user may not have meant. */
  lost?: string;
}

/** Blind to letter case, spaces and full-width characters, as the server is. */
export const spelt = (text: string) => text.normalize("NFKC").toLowerCase().replace(/\s/g, "");

type Stored = { [Part in keyof Waypoint]?: string | null };

export function spotOf({ zone, address, site, note }: Stored, customer: string): Spot {
  const spot = { zone: zone ?? "", address: address ?? "", note: note ?? "" };
  return site ? { ...spot, site: { name: site, customer } } : spot;
}

export const siteName = ({ site }: Spot, customer: string): string | undefined =>
  site?.customer === customer ? site.name : undefined;

export const siteIn = (book: Site[] | undefined, name: string | undefined) =>
  name ? book?.find((site) => spelt(site.name) === spelt(name)) : undefined;

/** Its keys are in an order's own sequence, since `merged` compares the two as text. */
export function waypointOf(spot: Spot, customer: string): Waypoint {
  const [address, note] = [spot.address.trim() || null, spot.note.trim() || null];
  return { zone: spot.zone, address, site: siteName(spot, customer) ?? null, note };
}

export const isBlank = (spot: Spot) => !(spot.zone || spot.address.trim() || spot.note.trim());

/** The one that the box names, or whose address it holds. */
export function siteTyped(spot: Spot, book: Site[]): Site | undefined {
  const [typed, inBook] = [spelt(spot.address), book.filter((site) => site.active)];
  const here = inBook.filter((site) => site.address && spelt(site.address) === typed);
  const only = here.length === 1 && (!spot.zone || spot.zone === here[0]?.zone);
  return siteIn(inBook, typed) ?? (only ? here[0] : undefined);
}

export function atSite({ note }: Spot, site: Site, customer: string): Spot {
  const address = site.address ?? "";
  return { zone: site.zone, address, note, site: { name: site.name, customer }, zoneFrom: address };
}

export const hasAddressOf = (address: string, site: Site) =>
  spelt(address).includes(spelt(site.address ?? ""));

/** A gate may be added to a site's address. Another address would keep the site's map pin. */
export function withAddress(spot: Spot, address: string, site?: Site): Spot {
  if (site && hasAddressOf(address, site)) return { ...spot, address };
  const left = site ? { site: undefined, lost: site.name } : {};
  const outdated = spot.zoneFrom !== undefined && !address.startsWith(spot.zoneFrom);
  return { ...spot, ...left, address, ...(outdated && { zone: "", zoneFrom: undefined }) };
}

/** Its zone and address stay, as if the user had given them. */
export function withoutSite(spot: Spot): Spot {
  return { zone: spot.zone, address: spot.address, note: spot.note };
}

export function withZone(spot: Spot, zone: string, site?: Site): Spot {
  const chosen = { ...spot, zone, zoneFrom: undefined, whole: false };
  if (!spot.site || zone === (site?.zone ?? spot.zone)) return chosen;
  const address = spot.address === site?.address ? "" : spot.address;
  return { ...chosen, address, site: undefined, lost: spot.site.name };
}

/** Given the zones that its address could be in. It never changes one that the user chose. */
export function withZonesFound(spot: Spot, zones: string[]): Spot {
  if (spot.site || (spot.zone && spot.zoneFrom === undefined)) return spot;
  const zone = zones.length === 1 ? zones[0] : undefined;
  return { ...spot, zone: zone ?? "", zoneFrom: zone && spot.address };
}
