import { render } from "preact";
import { App } from "./App";
import { loadLanguage } from "./shared/language";
import { pagesFor } from "./shared/pages";
import { startPush } from "./shared/push";
import { startServiceWorker } from "./shared/serviceWorker";
import { me, refreshSession } from "./shared/session";
import { loadScreen } from "./shared/ui/Lazy";
import "./shared/styles/tokens.css";
import "./shared/styles/base.css";
import "./shared/styles/controls.css";
import "./shared/styles/blocks.css";
import "./shared/styles/shell.css";

// The stored session draws the first screen, so a start with no signal waits for nothing.
void refreshSession();
startServiceWorker();
startPush();
// A driver's screen loads beside the language, and not after a first drawing without it.
const jobs = me()?.role === "driver" && pagesFor("driver").find(({ path }) => path === "/jobs");
const ready = Promise.allSettled([loadLanguage(), jobs && loadScreen(jobs)]);
void ready.then(() => render(<App />, document.getElementById("app") as HTMLElement));
