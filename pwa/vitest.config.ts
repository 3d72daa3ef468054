import { defineConfig } from "vitest/config";
import { splitCatalogue } from "./catalogue.ts";

export default defineConfig({
  plugins: [splitCatalogue],
  test: {
    include: ["tests/*.test.ts"],
    setupFiles: "tests/setUp.ts",
    // No test's company is here, so a use of the device's zone shows.
    env: { TZ: "America/Los_Angeles" },
  },
});
