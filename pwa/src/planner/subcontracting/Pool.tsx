import { useState } from "preact/hooks";
import type { Model } from "../../shared/api";
import { moneyText } from "../../shared/format";
import { t } from "../../shared/language";
import { classText } from "../../shared/requirements";
import { Action } from "../../shared/ui/Action";
import { Downloads } from "../../shared/ui/Downloads";
import { Icon } from "../../shared/ui/Icon";
import { Loaded } from "../../shared/ui/Loaded";
import { Badge, Empty } from "../../shared/ui/Text";
import { ImportLink } from "../sheets/ImportLink";
import { Frame } from "./Frame";
import { SubcontractorDialog } from "./SubcontractorDialog";
import { usePool } from "./usePool";

type Firm = Model["SubcontractorView"];

export default function Pool() {
  const pool = usePool();
  const [editing, setEditing] = useState<{ firm?: Firm }>();
  const actions = (
    <>
      <ImportLink kind="subcontractors" />
      <Action look="primary" run={() => setEditing({})}>
        <Icon name="plus" />
        {t("Add subcontractor")}
      </Action>
    </>
  );
  return (
    <Frame actions={actions}>
      <Loaded live={pool}>
        {(firms) =>
          firms.length ? (
            <>
              <div class="pool">
                {firms.map((firm) => (
                  <FirmCard key={firm.id} firm={firm} edit={() => setEditing({ firm })} />
                ))}
              </div>
              <Downloads path="/sheets/subcontractors" />
            </>
          ) : (
            <Empty icon="people" title={t("You have no subcontractors yet.")}>
              {t("Add the firms you hire from, with the price agreed for each crane class.")}
            </Empty>
          )
        }
      </Loaded>
      {editing && (
        <SubcontractorDialog
          firm={editing.firm}
          onClose={() => {
            setEditing(undefined);
            pool.reload();
          }}
        />
      )}
    </Frame>
  );
}

function FirmCard({ firm, edit }: { firm: Firm; edit: () => void }) {
  return (
    <article class="card stack tight" aria-label={firm.name}>
      <div class="row apart">
        <h2>{firm.name}</h2>
        <Action look="small" run={edit}>
          {t("Edit")}
        </Action>
      </div>
      <p class="muted">{[firm.phone, firm.email].filter(Boolean).join(" · ")}</p>
      <div class="row">
        {!firm.active && <Badge tone="plain">{t("Paused")}</Badge>}
        {firm.reached_by.includes("push") && <Badge tone="good">{t("Gets notifications")}</Badge>}
        {firm.reached_by.includes("mail") && <Badge tone="good">{t("Gets e-mail")}</Badge>}
        {!firm.reached_by.length && <Badge tone="warn">{t("WhatsApp or phone only")}</Badge>}
      </div>
      {firm.prices.length ? (
        <table>
          <thead>
            <tr>
              <th>{t("Crane class")}</th>
              <th class="figure">{t("Price for a job")}</th>
            </tr>
          </thead>
          <tbody>
            {firm.prices.map(({ ton_metres, price }) => (
              <tr key={ton_metres}>
                <td>{classText(ton_metres)}</td>
                <td class="figure">{moneyText(price)}</td>
              </tr>
            ))}
          </tbody>
        </table>
      ) : (
        <p>{t("It has no prices, so it is not asked in turn.")}</p>
      )}
    </article>
  );
}
