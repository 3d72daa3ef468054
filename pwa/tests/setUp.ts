/** The little of a browser that the app's modules touch as they load. */

import { vi } from "vitest";

vi.stubGlobal("navigator", { language: "en", onLine: true });
vi.stubGlobal("location", { origin: "http://localhost" });
vi.stubGlobal("addEventListener", () => {});
vi.stubGlobal("localStorage", { getItem: () => null, setItem() {} });
// The socket would connect, and poll.
vi.mock("../src/shared/hints", () => ({}));
