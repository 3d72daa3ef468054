import { useState } from "preact/hooks";
import { api, readAll } from "../../shared/api";
import { t } from "../../shared/language";
import { roleName } from "../../shared/roles";
import { me } from "../../shared/session";
import { momentText } from "../../shared/time";
import { Loaded } from "../../shared/ui/Loaded";
import { useLive } from "../../shared/useLive";
import { atCursor, byText } from "../fleet/fleetData";
import { ListTools, RecordTable, useSearch } from "../fleet/Records";
import { NewUserDialog, UserDialog } from "./UserDialog";

async function load() {
  const users = await readAll((cursor) => api.GET("/api/v1/users", atCursor(cursor)));
  return users.sort((a, b) => +b.active - +a.active || byText(a.username, b.username));
}

export function Users() {
  const [openId, setOpenId] = useState<number | null>();
  const live = useLive(load, [], ["users"]);
  const users = live.data ?? [];
  const [rows, search] = useSearch(users, (one) => [
    one.username,
    one.acts_for,
    roleName(one.role),
  ]);
  const open = users.find((one) => one.id === openId);
  const close = () => setOpenId(undefined);
  return (
    <>
      <ListTools add={t("Add a user")} onAdd={() => setOpenId(null)} download="/user-list">
        {search}
      </ListTools>
      <Loaded live={live}>
        {() => (
          <RecordTable
            rows={rows}
            heading={t("User name")}
            name={(one) => one.username}
            mark={(one) => (one.active ? one.id === me()?.id && t("You") : t("Revoked"))}
            columns={[
              { label: t("Role"), cell: (one) => roleName(one.role) },
              { label: t("Acts for"), cell: (one) => one.acts_for },
              {
                label: t("Last seen"),
                cell: (one) => (one.seen_at ? momentText(one.seen_at) : t("Never")),
                look: "desk-only",
              },
            ]}
            open={(one) => setOpenId(one.id)}
          />
        )}
      </Loaded>
      {openId === null && <NewUserDialog onClose={close} />}
      {open && <UserDialog user={open} onClose={close} />}
    </>
  );
}
