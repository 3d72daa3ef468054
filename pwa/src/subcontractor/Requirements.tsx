import type { Model } from "../shared/api";
import { numberText, zoneText } from "../shared/format";
import { t } from "../shared/language";
import { figureFacts, metres } from "../shared/requirements";
import { Facts } from "../shared/ui/Text";

type Work = Model["OfferView"] | Model["ExcessOrder"];

function liftText({ lift_t, radius_m }: Work): string | null {
  if (!lift_t) return null;
  const weight = numberText(lift_t);
  return radius_m
    ? t("{weight} t at {reach} m", { weight, reach: numberText(radius_m) })
    : t("{weight} t, reach not confirmed", { weight });
}

/** Everything that an accept confirms. */
export function Requirements({ work }: { work: Work }) {
  const mountings = { front: t("Front"), centre: t("Centre"), rear: t("Rear") };
  return (
    <Facts
      items={[
        [
          t("Tandem lift"),
          work.tandem && t("Another crane shares the lift. These figures are your crane's share."),
        ],
        [t("Load"), work.nature],
        [t("Further stops"), work.waypoint_zones?.map(zoneText).join(" → ")],
        [t("Crane"), t("{size} t·m or more", { size: numberText(work.moment) })],
        [t("Lift"), liftText(work)],
        [t("Reach"), !work.lift_t && metres(work.radius_m)],
        ...figureFacts(work),
        [t("Crane type"), work.crane_type],
        [t("Mounting"), work.mounting && mountings[work.mounting]],
        [t("Equipment"), work.features.join(", ")],
        [t("Site pass"), work.needs_site_pass && t("Only listed lorries may enter.")],
        [t("Driver"), work.bars_drivers && t("Some are barred. We check the name you give.")],
      ]}
    />
  );
}
