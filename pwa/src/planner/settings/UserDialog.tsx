import { useState } from "preact/hooks";
import { Logins } from "../../account/Logins";
import { EmailField } from "../../account/OutOfHours";
import { NewPasswordField } from "../../account/Password";
import { useAccount } from "../../account/useAccount";
import { api, type Model, read, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { PLANNERS, ROLES, roleName, STAFF } from "../../shared/roles";
import { type Role, refreshSession } from "../../shared/session";
import { Action } from "../../shared/ui/Action";
import { Dialog } from "../../shared/ui/Dialog";
import { Field, SelectField } from "../../shared/ui/Fields";
import { Form, type Values } from "../../shared/ui/Form";
import { SuggestField } from "../../shared/ui/SuggestField";
import { Notice } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { atCursor, saved } from "../fleet/fleetData";
import { RecordDialog } from "../fleet/Records";

type User = Model["UserView"];

function roleText(role: Role): string {
  return {
    admin: t("Does everything, and manages users."),
    planner: t("Plans and dispatches, and keeps the fleet and the settings."),
    sales: t("Takes orders and keeps customers."),
    driver: t("Sees and reports on their own jobs."),
    customer: t("Places and follows their own orders."),
    subcontractor: t("Answers their own offers, and reports on those jobs."),
  }[role];
}

async function partiesOf(role: Role, typed: string): Promise<(string | [string, string])[]> {
  if (role === "driver") {
    const drivers = await readAll((cursor) => api.GET("/api/v1/drivers", atCursor(cursor)));
    return drivers.filter((one) => one.active).map((one) => [one.code, one.label]);
  }
  const firms =
    role === "customer"
      ? (await read(api.GET("/api/v1/customers", { params: { query: { q: typed } } }))).items
      : await readAll((cursor) => api.GET("/api/v1/subcontractors", atCursor(cursor)));
  return firms.map((firm) => firm.name);
}

function Party({ role, typed }: { role: Role; typed: string }) {
  const { data } = useLive(() => partiesOf(role, typed), [role, role === "customer" && typed], []);
  return (
    <SuggestField
      name="acts_for"
      label={t("Acts for")}
      hint={t("The driver, customer or subcontractor whose account this is.")}
      value={typed}
      suggestions={data ?? []}
      required
    />
  );
}

const detailsOf = (values: Values) => ({
  username: values.text("username"),
  role: values.text("role") as Role,
  acts_for: values.optional("acts_for"),
});

/** The fields that adding and changing share, and what keeps them in step as they are typed. */
function useDetails(user?: User) {
  const [{ role, acts_for }, setTyped] = useState({
    role: user?.role ?? "planner",
    acts_for: user?.acts_for ?? null,
  });
  const isCustomer = role === "customer";
  const mailed = useAccount()?.mail_is_set_up && (isCustomer || PLANNERS.includes(role));
  const hint = isCustomer
    ? t("For a forgotten password. Leave it blank to use the customer's own address.")
    : undefined;
  // An address that the form does not show is left as it is.
  const bodyOf = (values: Values) => ({
    ...detailsOf(values),
    ...(mailed && { email: values.optional("email") }),
  });
  const fields = (
    <>
      <Field
        name="username"
        label={t("User name")}
        value={user?.username}
        autocomplete="off"
        autocapitalize="none"
        required
      />
      <SelectField
        name="role"
        label={t("Role")}
        hint={roleText(role)}
        value={role}
        choices={ROLES.map((one) => [one, roleName(one)])}
      />
      {!STAFF.includes(role) && <Party role={role} typed={acts_for ?? ""} />}
      {mailed && <EmailField value={user?.email} hint={hint} />}
    </>
  );
  return { fields, role, bodyOf, onInput: (values: Values) => setTyped(detailsOf(values)) };
}

export function NewUserDialog({ onClose }: { onClose: () => void }) {
  const { fields, role, bodyOf, onInput } = useDetails();
  const save = (values: Values) =>
    api.POST("/api/v1/users", {
      body: { ...bodyOf(values), password: values.text("password") },
    });
  return (
    <RecordDialog title={t("Add a user")} onClose={onClose} save={save} onInput={onInput}>
      {fields}
      <NewPasswordField label={t("Password")} />
      {role === "driver" && (
        <small class="muted">
          {t("A driver needs no user of this kind: the Phones screen signs them in by a code.")}
        </small>
      )}
    </RecordDialog>
  );
}

export function UserDialog({ user, onClose }: { user: User; onClose: () => void }) {
  const { fields, bodyOf, onInput } = useDetails(user);
  const params = { path: { user_id: user.id } };
  const finish = async (request: Promise<unknown>, text?: string) => {
    await request;
    // The admin may have changed their own account.
    await refreshSession();
    saved(text);
    onClose();
  };
  const name = user.username;
  if (!user.active) {
    const restore = () => finish(api.POST("/api/v1/users/{user_id}/restore", { params }));
    return (
      <Dialog title={name} onClose={onClose}>
        <Notice tone="warn">{t("This user is revoked, and cannot sign in.")}</Notice>
        <Action run={restore}>{t("Restore access")}</Action>
      </Dialog>
    );
  }
  const change = (values: Values) =>
    finish(api.PUT("/api/v1/users/{user_id}", { params, body: bodyOf(values) }));
  const reset = (values: Values) =>
    finish(
      api.PUT("/api/v1/users/{user_id}/password", {
        params,
        body: { password: values.text("password") },
      }),
      t("The password is set. Tell it to {name} yourself.", { name }),
    );
  const revoke = () =>
    finish(
      api.POST("/api/v1/users/{user_id}/revoke", { params }),
      t("{name} is signed out everywhere, and cannot sign in.", { name }),
    );
  const revoker = (
    <Action look="danger" run={revoke}>
      {t("Revoke access")}
    </Action>
  );
  return (
    <Dialog title={name} onClose={onClose}>
      <Form submit={change} action={t("Save")} onInput={onInput} beside={revoker}>
        {fields}
      </Form>
      <details>
        <summary>{t("Reset the password")}</summary>
        <Form submit={reset} action={t("Set the password")}>
          <NewPasswordField label={t("New password")} />
        </Form>
      </details>
      <Logins userId={user.id} />
    </Dialog>
  );
}
