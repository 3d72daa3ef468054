import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { Link, useLocation } from "wouter-preact";
import { online } from "../api";
import { t } from "../language";
import { menuFor } from "../pages";
import { company, me } from "../session";
import { useStore } from "../store";
import { Dialog } from "./Dialog";
import { Icon } from "./Icon";
import { LanguageSwitch } from "./LanguageSwitch";
import { UpdateNotice } from "./UpdateNotice";

const MOST_TABS = 4;

/** A side menu on a desk, and tabs along the bottom of a phone. */
export function Shell({ children }: { children: ComponentChildren }) {
  const [here] = useLocation();
  const [showAll, setShowAll] = useState(false);
  const user = me();
  const menu = user ? menuFor(user.role) : [];
  const links = menu.map(({ path, icon, label }) => (
    <Link
      key={path}
      href={path}
      aria-current={`${here}/`.startsWith(`${path}/`) ? "page" : undefined}
      onClick={() => setShowAll(false)}
    >
      <Icon name={icon} />
      <span>{label()}</span>
    </Link>
  ));
  return (
    <div class={menu.length > 1 ? "shell with-menu" : "shell"}>
      <header class="bar no-print">
        <Brand />
        {menu.length > 1 && (
          <nav aria-label={t("Menu")}>
            {links}
            {menu.length > MOST_TABS && (
              <button type="button" onClick={() => setShowAll(true)}>
                <Icon name="more" />
                <span>{t("More")}</span>
              </button>
            )}
          </nav>
        )}
        <Link
          href="/account"
          class="account-link"
          aria-label={t("Account: {name}", { name: user?.acts_for ?? user?.username ?? "" })}
        >
          <Icon name="person" />
          <span>{user?.acts_for ?? user?.username}</span>
        </Link>
      </header>
      <main>
        <OfflineNotice />
        <UpdateNotice />
        {children}
      </main>
      {showAll && (
        <Dialog title={t("Menu")} onClose={() => setShowAll(false)}>
          <div class="all-pages">{links.slice(MOST_TABS)}</div>
        </Dialog>
      )}
    </div>
  );
}

/** One short page for someone who may have no account. */
export function PublicShell({ children }: { children: ComponentChildren }) {
  return (
    <div class="shell">
      <header class="bar no-print">
        <Brand />
        <LanguageSwitch />
      </header>
      <main>
        <div class="narrow stack">
          <OfflineNotice />
          <UpdateNotice />
          {children}
        </div>
      </main>
    </div>
  );
}

function Brand() {
  return (
    <Link href="/" class="brand">
      <img src="/icon.svg" alt="" width="40" height="40" />
      <span>{company().name}</span>
    </Link>
  );
}

function OfflineNotice() {
  return useStore(online) ? null : (
    <p class="offline tone-warn no-print" role="status">
      {t("No connection. This is what was last loaded.")}
    </p>
  );
}
