import { api, read } from "../shared/api";
import { t } from "../shared/language";
import { useLive } from "../shared/useLive";
import { useSettled } from "./parts";
import "./twins.css";

const MOST_SHOWN = 5;

/** What the server makes of a customer's name, once typing pauses. */
export function useNameMatches(typed: string | null | undefined) {
  const now = typed?.trim().slice(0, 120) ?? "";
  const name = useSettled(now);
  const load = async () =>
    name ? read(api.GET("/api/v1/customer-matches", { params: { query: { name } } })) : undefined;
  const { data } = useLive(load, [name], ["customers"]);
  return name === now ? data : undefined;
}

export function DidYouMean({ names, choose }: { names: string[]; choose: (name: string) => void }) {
  if (!names.length) return null;
  return (
    <div class="row did-you-mean" role="status">
      <small>{t("Did you mean")}</small>
      {[...new Set(names)].slice(0, MOST_SHOWN).map((name) => (
        <button key={name} type="button" class="button small" onClick={() => choose(name)}>
          {name}
        </button>
      ))}
    </div>
  );
}
