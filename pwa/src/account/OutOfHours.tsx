import { api } from "../shared/api";
import { t } from "../shared/language";
import { Field } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Notifications } from "../shared/ui/Notifications";
import { toast } from "../shared/ui/Toasts";
import { useAccount } from "./useAccount";

export function EmailField({ value, hint }: { value?: string | null; hint?: string }) {
  return (
    <Field
      name="email"
      label={t("E-mail")}
      hint={hint ?? t("For what needs a decision. Leave it blank for no mail.")}
      value={value}
      type="email"
      autocomplete="off"
    />
  );
}

async function save(values: Values) {
  await api.PUT("/api/v1/my/email", { body: { email: values.optional("email") } });
  toast(t("Saved."));
}

/** How a planner hears of what cannot wait for the morning. */
export function OutOfHours() {
  const account = useAccount();
  return (
    <div class="card stack">
      <h2>{t("When you are away from the board")}</h2>
      <p class="muted">
        {t(
          "You are told of whatever needs a decision, such as a same-day order, a declined job or a failed evening plan.",
        )}
      </p>
      <Notifications />
      {account?.mail_is_set_up && (
        <Form submit={save} action={t("Save")}>
          <EmailField value={account.email} />
        </Form>
      )}
      {account?.mail_is_set_up === false && (
        <small class="muted">
          {t("It can come by e-mail too, once this server has mail set up.")}
        </small>
      )}
    </div>
  );
}
