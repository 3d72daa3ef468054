import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Dialog } from "../../shared/ui/Dialog";
import { Field } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { Loaded } from "../../shared/ui/Loaded";
import { toast } from "../../shared/ui/Toasts";
import { useLive } from "../../shared/useLive";

const PATH = "/api/v1/deliveries/settings";

export function RemindersDialog({ onClose }: { onClose: () => void }) {
  const live = useLive(() => read(api.GET(PATH)), [], []);
  const save = async (values: Values) => {
    const body = {
      remind_after_minutes: values.number("remind_after_minutes") ?? undefined,
      escalate_after_minutes: values.number("escalate_after_minutes") ?? undefined,
      country_code: values.optional("country_code")?.replace("+", ""),
    };
    await api.PUT(PATH, { body });
    toast(t("Saved."));
    onClose();
  };
  return (
    <Dialog title={t("When a driver has not accepted")} onClose={onClose}>
      <Loaded live={live}>
        {(settings) => (
          <Form submit={save} action={t("Save")}>
            <Field
              name="remind_after_minutes"
              label={t("Remind the driver (minutes after sending)")}
              value={settings.remind_after_minutes}
              inputMode="numeric"
              required
            />
            <Field
              name="escalate_after_minutes"
              label={t("Tell the planner (minutes after sending)")}
              value={settings.escalate_after_minutes}
              inputMode="numeric"
              required
            />
            <Field
              name="country_code"
              label={t("Country code for WhatsApp")}
              hint={t("It goes before a phone number that has none.")}
              value={settings.country_code}
              inputMode="numeric"
              required
            />
          </Form>
        )}
      </Loaded>
    </Dialog>
  );
}
