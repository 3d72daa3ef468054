import { useRef, useState } from "preact/hooks";
import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { DAY_MS, now } from "../shared/time";
import { Action } from "../shared/ui/Action";
import { Dialog } from "../shared/ui/Dialog";
import { CheckField, Field, SelectField } from "../shared/ui/Fields";
import { Form, type Values } from "../shared/ui/Form";
import { Notice } from "../shared/ui/Text";
import { toast } from "../shared/ui/Toasts";

const LIVES_IN_DAYS = [30, 90, 365];

function Secret({ token, onDone }: { token: string; onDone: () => void }) {
  const box = useRef<HTMLInputElement>(null);
  const copy = async () => {
    box.current?.select();
    // Plain HTTP has no clipboard, so there the token is only selected.
    if (!navigator.clipboard) return;
    await navigator.clipboard.writeText(token);
    toast(t("The token is copied."));
  };
  return (
    <Dialog title={t("Token")} onClose={onDone}>
      <Notice tone="warn">{t("Copy this token now. It cannot be shown again.")}</Notice>
      <input ref={box} readOnly aria-label={t("Token")} value={token} />
      <Action look="primary" run={copy}>
        {t("Copy")}
      </Action>
    </Dialog>
  );
}

/** An admin makes a token with this user's rights. */
export function NewToken({ userId, onMade }: { userId: number; onMade: () => void }) {
  const [token, setToken] = useState<string>();
  const make = async (values: Values) => {
    const days = values.number("expires_at");
    const body = {
      name: values.text("name"),
      read_only: values.checked("read_only"),
      expires_at: days ? new Date(now() + days * DAY_MS).toISOString() : null,
    };
    const params = { path: { user_id: userId } };
    setToken((await read(api.POST("/api/v1/users/{user_id}/tokens", { params, body }))).token);
    onMade();
  };
  if (token) return <Secret token={token} onDone={() => setToken(undefined)} />;
  return (
    <details>
      <summary>{t("Make a token for a program")}</summary>
      <Form submit={make} action={t("Make the token")}>
        <Field
          name="name"
          label={t("The program's name")}
          hint={t("It acts as this user. A new password or role for them ends the token.")}
          autocomplete="off"
          required
        />
        <SelectField
          name="expires_at"
          label={t("Expires")}
          blank={t("No expiry")}
          choices={LIVES_IN_DAYS.map((n) => [n, t("After {n} days", { n })])}
        />
        <CheckField name="read_only" label={t("Read-only")} checked />
      </Form>
    </details>
  );
}
