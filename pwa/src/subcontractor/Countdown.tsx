import { useEffect, useState } from "preact/hooks";
import { t } from "../shared/language";
import { dayOf, MINUTE_MS, momentText, now, timeText, today } from "../shared/time";
import { Icon } from "../shared/ui/Icon";

const TICK_MS = 5000;

export const whenText = (moment: string) =>
  dayOf(moment) === today() ? timeText(moment) : momentText(moment);

export function Countdown({ until }: { until: string }) {
  const [time, setTime] = useState(now);
  useEffect(() => {
    const timer = setInterval(() => setTime(now()), TICK_MS);
    return () => clearInterval(timer);
  }, []);
  const minutes = Math.ceil((Date.parse(until) - time) / MINUTE_MS);
  const by = { time: whenText(until), minutes };
  const text =
    minutes > 90 ? t("Answer by {time}", by) : t("Answer by {time}, {minutes} min left", by);
  return (
    <span class={minutes <= 5 ? "fault" : undefined}>
      <Icon name="clock" /> {minutes > 0 ? text : t("The time to answer is up.")}
    </span>
  );
}
