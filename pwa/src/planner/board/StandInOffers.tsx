import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";

export type Refused = Pick<Model["PreviewForm"], "stand_ins" | "turned_down">;

interface Props {
  offers?: Model["ProposedStandIn"][];
  refused: Refused;
  refuse: (refused: Refused) => void;
}

export function StandInOffers({ offers = [], refused, refuse }: Props) {
  const turnedDown = refused.turned_down ?? [];
  const anyRefused = refused.stand_ins === false || turnedDown.length > 0;
  if (!offers.length && !anyRefused) return null;
  return (
    <section class="stack tight" aria-label={t("Stand-ins")}>
      <h3>{offers.length ? t("Stand-ins, before subcontractors") : t("No stand-in")}</h3>
      {offers.map(({ driver_id, driver, message, leaves }) => (
        <p key={driver_id} class="row apart">
          <span>
            <b>{message}</b>{" "}
            {leaves && t("{lorry} has no jobs, and stays in the yard.", { lorry: leaves })}
          </span>
          <Action run={() => refuse({ turned_down: [...turnedDown, driver_id] })}>
            {t("Not {driver}", { driver })}
          </Action>
        </p>
      ))}
      <div class="row">
        {offers.length > 0 && (
          <Action run={() => refuse({ stand_ins: false })}>{t("Plan without stand-ins")}</Action>
        )}
        {anyRefused && <Action run={() => refuse({})}>{t("Offer all idle drivers again")}</Action>}
      </div>
    </section>
  );
}
