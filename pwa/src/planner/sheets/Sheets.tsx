import { Link, useSearchParams } from "wouter-preact";
import { api, read } from "../../shared/api";
import { t } from "../../shared/language";
import { Downloads } from "../../shared/ui/Downloads";
import { Loaded } from "../../shared/ui/Loaded";
import { Heading } from "../../shared/ui/Text";
import { useLive } from "../../shared/useLive";
import { Import } from "./Import";
import { grouped, type Kind, wordingOf } from "./kinds";
import "./sheets.css";

export default function Sheets() {
  const [search] = useSearchParams();
  const kinds = useLive(() => read(api.GET("/api/v1/sheets")), [], []);
  return (
    <Loaded live={kinds}>
      {({ items }) => {
        const kind = items.find(({ name }) => name === search.get("kind"));
        return kind ? <Import key={kind.name} kind={kind} /> : <Overview kinds={items} />;
      }}
    </Loaded>
  );
}

function Overview({ kinds }: { kinds: Kind[] }) {
  return (
    <div class="stack">
      <Heading title={t("Spreadsheets")} />
      <p class="muted">
        {t(
          "Bring in the sheets you already keep, as they are. You see every change before it is saved.",
        )}
      </p>
      {grouped(kinds).map(([title, members]) => (
        <div key={title} class="stack tight">
          <h2>{title}</h2>
          <div class="card sheet-kinds">
            {members.map((kind) => (
              <KindRow key={kind.name} kind={kind} />
            ))}
          </div>
        </div>
      ))}
    </div>
  );
}

function KindRow({ kind }: { kind: Kind }) {
  const { title, importing, about } = wordingOf(kind);
  return (
    <section class="row" aria-label={title}>
      <h3>{title}</h3>
      <p class="muted">{about}</p>
      <Link class="button small primary" href={`/sheets?kind=${kind.name}`} aria-label={importing}>
        {t("Import")}
      </Link>
      <Downloads path={`/sheets/${kind.name}`} />
    </section>
  );
}
