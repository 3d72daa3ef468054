import { useState } from "preact/hooks";
import { saved } from "../../planner/fleet/fleetData";
import { useSearch } from "../../planner/fleet/Records";
import { ImportLink } from "../../planner/sheets/ImportLink";
import { api, type Model, read } from "../../shared/api";
import { zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { useDriverNames } from "../parts";
import { type Site, useBook } from "./book";
import { SiteDialog } from "./SiteDialog";
import { SiteFacts } from "./SiteFacts";

// The customer's orders are below, on the office's page.
const SHOWN_AT_FIRST = 6;

/** A customer's own page, or with `customer`, a part of the office's page about one. */
export default function SiteBook({ customer }: { customer?: string }) {
  const live = useBook(customer);
  const [open, setOpen] = useState<Site | null>();
  const add = (
    <Action look={customer ? "" : "primary"} run={() => setOpen(null)}>
      <Icon name="plus" />
      {t("Add a site")}
    </Action>
  );
  return (
    <section class={customer ? "stack" : "stack sales-page"}>
      {customer ? (
        <div class="row apart">
          <h2>{t("Sites")}</h2>
          <div class="row">
            <ImportLink kind="sites" />
            {add}
          </div>
        </div>
      ) : (
        <Heading title={t("Your sites")}>{add}</Heading>
      )}
      <Loaded live={live}>
        {(book) => (
          <>
            <Cards sites={book.filter((site) => site.active)} open={setOpen} />
            <Suggestions customer={customer} />
            <Removed sites={book.filter((site) => !site.active)} customer={customer} />
          </>
        )}
      </Loaded>
      {open !== undefined && (
        <SiteDialog
          site={open ?? undefined}
          customer={customer}
          onClose={() => setOpen(undefined)}
        />
      )}
    </section>
  );
}

function Cards({ sites, open }: { sites: Site[]; open: (site: Site) => void }) {
  const driverNames = useDriverNames();
  const [found, search] = useSearch(sites, (site) => [
    site.name,
    site.address,
    zoneText(site.zone),
  ]);
  const [all, setAll] = useState(false);
  if (!sites.length) {
    return <p class="muted">{t("Save a site once, and typing its name fills in an order.")}</p>;
  }
  return (
    <>
      {search}
      {!found.length && <p class="muted">{t("Nothing matches that search.")}</p>}
      <div class="site-cards">
        {(all ? found : found.slice(0, SHOWN_AT_FIRST)).map((site) => (
          <div key={site.id} class="card stack tight">
            <div class="site-title">
              <h3>{site.name}</h3>
              <button
                type="button"
                class="button small quiet"
                aria-label={t("Change {site}", { site: site.name })}
                onClick={() => open(site)}
              >
                {t("Change")}
              </button>
            </div>
            <SiteFacts site={site} driverNames={driverNames} />
          </div>
        ))}
      </div>
      {!all && found.length > SHOWN_AT_FIRST && (
        <Action run={() => setAll(true)}>
          {t("Show all {count} sites", { count: found.length })}
        </Action>
      )}
    </>
  );
}

async function add(body: Model["SiteForm"]) {
  await api.POST("/api/v1/sites", { body });
  saved();
}

function Suggestions({ customer }: { customer?: string }) {
  const load = () => read(api.GET("/api/v1/site-suggestions", { params: { query: { customer } } }));
  const items = useLive(load, [customer], ["customers"]).data?.items;
  if (!items?.length) return null;
  return (
    <div class="card stack tight">
      <h3>{t("Used in past orders")}</h3>
      <ul class="site-rows">
        {items.map(({ times, ...site }) => (
          <li key={`${site.zone} ${site.address}`}>
            <div>
              {site.address}
              <small class="muted">
                {zoneText(site.zone)} · {t("Booked {count} times", { count: times })}
              </small>
            </div>
            <Action look="small" run={() => add({ ...site, customer })}>
              {t("Save as a site")}
            </Action>
          </li>
        ))}
      </ul>
    </div>
  );
}

function Removed({ sites, customer }: { sites: Site[]; customer?: string }) {
  if (!sites.length) return null;
  return (
    <details>
      <summary>{t("Removed sites")}</summary>
      <ul class="card site-rows">
        {sites.map(({ id, name, zone }) => (
          <li key={id}>
            <div>
              {name}
              <small class="muted">{zoneText(zone)}</small>
            </div>
            <Action look="small" run={() => add({ name, customer })}>
              {t("Bring back")}
            </Action>
          </li>
        ))}
      </ul>
    </details>
  );
}
