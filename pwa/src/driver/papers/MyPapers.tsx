import { useEffect, useState } from "preact/hooks";
import { hints } from "../../shared/hints";
import { language, t } from "../../shared/language";
import { useStore } from "../../shared/store";
import { dayText, MINUTE_MS, today } from "../../shared/time";
import { Dialog } from "../../shared/ui/Dialog";
import { Badge } from "../../shared/ui/Text";
import { dropOthersWallets } from "../../shared/wallets";
import { caller } from "../outbox/exchange";
import { Scan } from "./Scan";
import { fetchWallet, keepWallet, scanAt, storedWallet, type Wallet } from "./wallet";

type Paper = Wallet["items"][number];

// A change brings a hint of its own, so the poll of each minute need not ask too.
const FRESH_MS = 15 * MINUTE_MS;

/** Fetches the papers ahead, and again when the driver's jobs name other `lorries`. */
function useWallet(user: number, lorries: string): Paper[] {
  const [wallet, setWallet] = useState<Wallet>();
  const reading = useStore(language);
  useEffect(() => {
    let due = 0;
    let turn = storedWallet(user).then((stored) => setWallet((shown) => shown ?? stored));
    const fetchAndKeep = async () => {
      caller.language = reading;
      const fresh = await fetchWallet(user);
      if (fresh) setWallet(fresh);
      if (!fresh || !(await keepWallet(fresh).catch(() => true))) due = 0;
      // The driver may have signed out meanwhile.
      await dropOthersWallets();
    };
    const refresh = () => {
      due = Date.now() + FRESH_MS;
      turn = turn.then(fetchAndKeep, fetchAndKeep);
    };
    refresh();
    addEventListener("online", refresh);
    const stop = hints.listen(({ topic }) => (topic === "fleet" || Date.now() > due) && refresh());
    return () => {
      removeEventListener("online", refresh);
      stop();
    };
  }, [user, lorries, reading]);
  return wallet?.items ?? [];
}

export function MyPapers({ user, lorries }: { user: number; lorries: string }) {
  const papers = useWallet(user, lorries);
  const [open, setOpen] = useState(false);
  if (!papers.length) return null;
  return (
    <>
      <button type="button" class="button small" onClick={() => setOpen(true)}>
        {t("Papers")}
      </button>
      {open && (
        <Dialog title={t("Papers")} onClose={() => setOpen(false)}>
          {papers.map((paper, place) => (
            <div key={paper.id} class="stack tight">
              {paper.owner !== papers[place - 1]?.owner && <h3>{paper.owner}</h3>}
              <div class="card stack tight">
                <b>{paper.label}</b>
                <span>
                  {t("Valid until")} {dayText(paper.valid_until, true)}{" "}
                  {paper.valid_until < today() && <Badge tone="bad">{t("Lapsed")}</Badge>}
                </span>
                {paper.scan && (
                  <Scan
                    key={paper.scan.url}
                    {...paper.scan}
                    label={paper.label}
                    read={(url) => scanAt(user, url)}
                    lacking={t("The scan is not on this phone yet.")}
                  />
                )}
              </div>
            </div>
          ))}
        </Dialog>
      )}
    </>
  );
}
