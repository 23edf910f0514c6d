import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/global-setup.ts",
    // These only catch a hang; speed is the benchmark's business.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
});
