import { render } from "preact";
import { App } from "./App";
import { loadLanguage } from "./shared/language";
import { startPush } from "./shared/push";
import { startServiceWorker } from "./shared/serviceWorker";
import { refreshSession } from "./shared/session";
import "./shared/styles/tokens.css";
import "./shared/styles/base.css";
import "./shared/styles/controls.css";
import "./shared/styles/blocks.css";
import "./shared/styles/shell.css";

// The stored session draws the first screen, so a start with no signal waits for nothing.
void refreshSession();
startServiceWorker();
startPush();
void loadLanguage().then(() => render(<App />, document.getElementById("app") as HTMLElement));
