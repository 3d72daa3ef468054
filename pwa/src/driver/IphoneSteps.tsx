import { t } from "../shared/language";
import { Icon } from "../shared/ui/Icon";

export function IphoneSteps() {
  return (
    <ol class="stack tight">
      <li>
        {t("In Safari, tap Share.")} <Icon name="share" />
      </li>
      <li>{t("Tap “Add to Home Screen”, then “Add”.")}</li>
      <li>{t("Open CLOE from the Home Screen, and type the code from the office.")}</li>
    </ol>
  );
}
