import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Site } from "./book";

/**
 * Keeps the order form's contact and phone those of `site`, unless the user gave their own.
 * A site that the form opened with fills nothing, since its order may be blank on purpose.
 */
export function useSiteContact(within: RefObject<HTMLInputElement>, site?: Site, chosen = false) {
  const last = useRef<Site>();
  useLayoutEffect(() => {
    const before = last.current;
    last.current = site;
    const [contact, phone] = ["site_contact", "site_phone"].map((name) =>
      within.current?.form?.elements.namedItem(name),
    );
    if (!(contact instanceof HTMLInputElement && phone instanceof HTMLInputElement)) return;
    const shows = (of?: Site) =>
      contact.value.trim() === (of?.contact ?? "") && phone.value.trim() === (of?.phone ?? "");
    if ((before && shows(before)) || (chosen && shows())) {
      contact.value = site?.contact ?? "";
      phone.value = site?.phone ?? "";
    }
  }, [site?.id, chosen]);
}
