import { zoneText } from "../../shared/format";
import { t } from "../../shared/language";
import { company } from "../../shared/session";
import { useStore } from "../../shared/store";
import { Action } from "../../shared/ui/Action";
import { Icon } from "../../shared/ui/Icon";
import { type Change, Line } from "../JobLine";
import { isWaiting } from "../outbox/exchange";
import type { Logbook } from "../outbox/Logbook";
import type { MergedJob } from "../outbox/merging";
import { type Place, placesOf, type Site, wayTo } from "./places";

interface Props {
  logbook: Logbook;
  job: MergedJob;
}

export function Route({ logbook, job, on }: Props & { on: (line: Change["line"]) => Change[] }) {
  const places = placesOf(job);
  const first = places.findIndex(({ line }) => line === "waypoints");
  const labelOf = ({ line }: Place, number: number) => {
    if (line === "waypoints") return t("Further stop {number}", { number: number - first + 1 });
    if (line === "pickup") return t("Pick up");
    return job.lift_only ? t("Lift only, at") : t("Deliver");
  };
  // They share one change. Each is marked, and the first says what they were.
  const changesOf = ({ line }: Place, number: number) =>
    on(line).map((change) =>
      line === "waypoints" && number > first ? { ...change, was: null } : change,
    );
  const canSave = job.held && !job.hired && job.status === "on_site";
  return (
    <div class="route">
      {places.map((place, number) => {
        const { site, address, note } = place;
        const zone = zoneText(place.zone);
        const where = site ? [address, zone].filter(Boolean).join(", ") : address;
        return (
          <Line
            key={number}
            label={labelOf(place, number)}
            changes={changesOf(place, number)}
            text={site?.name ?? zone}
            more={[where, note].filter(Boolean).join("\n")}
            below={
              <>
                {site?.entry_notes && <p class="entry-notes lines">{site.entry_notes}</p>}
                {canSave && site?.same_address && (
                  <SavePosition logbook={logbook} job={job} site={site} line={place.line} />
                )}
              </>
            }
          >
            <a
              class="button"
              href={wayTo(place, company().country)}
              target="_blank"
              rel="noreferrer"
            >
              <Icon name="navigate" />
              {t("Navigate")}
            </a>
          </Line>
        );
      })}
    </div>
  );
}

function SavePosition({ logbook, job, site, line }: Props & { site: Site; line: Place["line"] }) {
  const waits = useStore(logbook.state).entries.some(
    (entry) => entry.kind === "position" && entry.body.site_id === site.id && isWaiting(entry),
  );
  if (waits) return <small class="muted">{t("Your position is waiting to be sent.")}</small>;
  const save = async () => (await import("./position")).savePosition(logbook, job, site, line);
  return (
    <Action look={site.map_pin ? "small quiet" : "small"} run={save}>
      <Icon name="pin" />
      {site.map_pin ? t("Move the map pin here") : t("Save my position as its map pin")}
    </Action>
  );
}
