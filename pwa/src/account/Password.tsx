import { useState } from "preact/hooks";
import { api } from "../shared/api";
import { hints } from "../shared/hints";
import { t } from "../shared/language";
import { Dialog } from "../shared/ui/Dialog";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { toast } from "../shared/ui/Toasts";
import { useAccount } from "./useAccount";

export function NewPasswordField({ label }: { label: string }) {
  return (
    <Field
      name="password"
      label={label}
      hint={t("At least 8 characters.")}
      type="password"
      autocomplete="new-password"
      required
    />
  );
}

/** Draws nothing for someone who signs in only by a code. */
export function ChangePassword() {
  const [open, setOpen] = useState(false);
  const account = useAccount();
  const submit = async (values: Values) => {
    const body = {
      current_password: values.text("current_password"),
      password: values.text("password"),
    };
    await api.PUT("/api/v1/my/password", { body });
    setOpen(false);
    hints.set({ topic: "users", date: null, own: true });
    toast(t("Your password is changed, and your other devices are signed out."));
  };
  if (!account?.has_password) return null;
  return (
    <>
      <button type="button" class="button" onClick={() => setOpen(true)}>
        {t("Change password")}
      </button>
      {open && (
        <Dialog title={t("Change password")} onClose={() => setOpen(false)}>
          <Form submit={submit} action={t("Save")}>
            <Field
              name="current_password"
              label={t("Current password")}
              type="password"
              autocomplete="current-password"
              required
            />
            <NewPasswordField label={t("New password")} />
          </Form>
        </Dialog>
      )}
    </>
  );
}
