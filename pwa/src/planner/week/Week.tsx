import "./week.css";
import { Link } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { addDays, dayText, today } from "../../shared/time";
import { useDay } from "../../shared/ui/DayPicker";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Empty, Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { WeekDay } from "./WeekDay";

const DAYS = 7;

export default function Week() {
  const [first, setFirst] = useDay();
  const load = () => read(api.GET("/api/v1/days/{day}/week", { params: { path: { day: first } } }));
  const live = useLive(load, [first], ["orders", "fleet", "settings", "customers"]);
  const step = (days: number, label: string) => (
    <button
      type="button"
      class="button"
      aria-label={label}
      data-repeats
      onClick={() => setFirst(addDays(first, days))}
    >
      <Icon name={days < 0 ? "back" : "forward"} />
    </button>
  );
  return (
    <div class="stack">
      <Heading title={t("Week")}>
        <Link href="/board" class="button">
          {t("Back to the board")}
        </Link>
      </Heading>
      <div class="row week-picker">
        {step(-DAYS, t("Week before"))}
        <h2>
          {dayText(first)} – {dayText(addDays(first, DAYS - 1))}
        </h2>
        {step(DAYS, t("Week after"))}
        {first !== today() && (
          <button type="button" class="button" onClick={() => setFirst(today())}>
            {t("From today")}
          </button>
        )}
      </div>
      <Loaded live={live}>
        {({ classes, days }) =>
          classes.length ? (
            <>
              <div class="week" style={{ "--classes": classes.length }}>
                {days.map((day) => (
                  <WeekDay key={day.day} day={day} classes={classes} />
                ))}
              </div>
              <small class="muted">
                {t(
                  "“3 of 5” is the most lorries needed at one time, and how many can work then. A larger crane can do a smaller job. Reach, equipment and travel are not counted, so a full day may still send jobs out.",
                )}{" "}
                {days.some(({ quotes }) => quotes?.length) &&
                  t("“Quoted” is what open quotes would add. They hold no lorry.")}
              </small>
            </>
          ) : (
            <Empty title={t("No lorries yet")}>
              <Link href="/fleet">{t("Add a lorry")}</Link>
            </Empty>
          )
        }
      </Loaded>
    </div>
  );
}
