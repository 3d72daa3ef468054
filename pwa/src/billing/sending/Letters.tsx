import "./sending.css";
import type { Model } from "../../shared/api";
import { t } from "../../shared/language";
import { momentText } from "../../shared/time";
import { Badge, type Tone } from "../../shared/ui/Text";

type Letter = Model["BillLetterView"];

const STATES: Record<Letter["state"], [Tone, () => string]> = {
  waiting: ["moving", () => t("Being mailed")],
  sent: ["good", () => t("Mailed")],
  failed: ["bad", () => t("Not mailed")],
  withdrawn: ["plain", () => t("No longer needed")],
};

/** When and to whom each letter went, or why it did not. */
export function Letters({ letters }: { letters: Letter[] }) {
  if (!letters.length) return null;
  return (
    <ul class="bill-letters" aria-label={t("Letters")}>
      {letters.map(({ id, kind, state, at, to, tickets, fault }) => (
        <li key={id}>
          <Badge tone={STATES[state][0]}>{STATES[state][1]()}</Badge>
          <span>
            {[
              kind === "reminder" && t("Overdue reminder"),
              momentText(at),
              to,
              tickets && t("With the signed tickets"),
            ]
              .filter(Boolean)
              .join(" · ")}
            {fault && (
              <span class="fault">
                {fault} {state === "waiting" && t("The server keeps trying.")}
              </span>
            )}
          </span>
        </li>
      ))}
    </ul>
  );
}
