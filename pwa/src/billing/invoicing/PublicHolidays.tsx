import { useState } from "preact/hooks";
import "./invoicing.css";
import { api, type Model, read } from "../../shared/api";
import { locale, t } from "../../shared/language";
import { dayText, today } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { billsChanged } from "../refresh";

export function PublicHolidays({ onClose }: { onClose: () => void }) {
  const thisYear = Number(today().slice(0, 4));
  const [year, setYear] = useState(today().slice(5, 7) === "12" ? thisYear + 1 : thisYear);
  const [subdivision, setSubdivision] = useState("");
  // Kept between answers, so that the list being chosen from does not vanish.
  const [regions, setRegions] = useState<[string, string][]>([]);
  const query = { year, subdivision: subdivision || undefined };
  const load = async () => {
    const offer = await read(api.GET("/api/v1/public-holidays", { params: { query } }));
    setRegions(Object.entries(offer.subdivisions).sort((a, b) => a[1].localeCompare(b[1])));
    return offer;
  };
  const live = useLive(load, [query], []);
  return (
    <Dialog title={t("Add public holidays")} onClose={onClose}>
      <div class="bill-pairs">
        <select
          aria-label={t("Year")}
          value={year}
          onChange={({ currentTarget }) => setYear(Number(currentTarget.value))}
        >
          {[-1, 0, 1, 2].map((ahead) => (
            <option key={ahead}>{thisYear + ahead}</option>
          ))}
        </select>
        {regions.length > 0 && (
          <select
            aria-label={t("Region")}
            value={subdivision}
            onChange={({ currentTarget }) => setSubdivision(currentTarget.value)}
          >
            {[["", t("Whole country")], ...regions].map(([code, name]) => (
              <option key={code} value={code}>
                {name}
              </option>
            ))}
          </select>
        )}
      </div>
      <Loaded live={live}>{(offer) => <Choice {...offer} onClose={onClose} />}</Loaded>
    </Dialog>
  );
}

function Choice({ country, holidays, onClose }: Model["PublicHolidays"] & { onClose: () => void }) {
  if (!country || !holidays.length) {
    return (
      <Notice tone="info">
        {t("None are known for this year. Check the company's country in Settings.")}
      </Notice>
    );
  }
  const submit = async (values: Values) => {
    const ticked = holidays.filter(({ day }) => values.list("days").includes(day));
    if (ticked.length) {
      const body = { holidays: ticked.map(({ day, name }) => ({ day, name })) };
      await api.POST("/api/v1/public-holidays", { body });
      billsChanged();
    }
    onClose();
  };
  return (
    <Form submit={submit} action={t("Add the ticked days")}>
      <fieldset class="holiday-offer">
        <legend>{new Intl.DisplayNames(locale(), { type: "region" }).of(country)}</legend>
        {holidays.map(({ day, name, saved, general_only }) => (
          <label key={day} class="check">
            <input type="checkbox" name="days" value={day} defaultChecked disabled={saved} />
            <span>
              <strong>{dayText(day)}</strong> {name}{" "}
              {general_only && <Badge tone="plain">{t("General holiday, not statutory")}</Badge>}{" "}
              {saved && <Badge tone="good">{t("Already added")}</Badge>}
            </span>
          </label>
        ))}
      </fieldset>
      <small class="muted">{t("Check them against your government's list.")}</small>
    </Form>
  );
}
