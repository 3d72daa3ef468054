import { t } from "../../shared/language";
import { Action } from "../../shared/ui/Action";
import { fetchFile, saveFile } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";

const pathOf = (weeks: number) => `/sheets/orders/demo?weeks_ahead=${weeks}`;

/** A visitor to the demo has no sheet of their own. */
export function DemoWeeks({ onFile }: { onFile: (file: File) => void }) {
  const weeks = [t("Try next week"), t("Try the week after")];
  const take = async (ahead: number) => {
    const workbook = await (await fetchFile(pathOf(ahead))).blob();
    onFile(new File([workbook], t("Made-up bookings")));
  };
  return (
    <div class="notice tone-info stack tight">
      <p>
        {t(
          "Here is a made-up office's workbook, with a tab for each day. Import one week, and the next will need no answers.",
        )}
      </p>
      <div class="row">
        {weeks.map((label, place) => (
          <Action key={label} run={() => take(place + 1)}>
            {label}
          </Action>
        ))}
        <Action look="quiet" run={() => saveFile(pathOf(1))}>
          <Icon name="download" />
          XLSX
        </Action>
      </div>
    </div>
  );
}
