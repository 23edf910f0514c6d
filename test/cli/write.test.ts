import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cliPath, runCli, scratchFolder } from "../support/cli.js";

describe.skipIf(process.platform === "win32")("a process that is stopped while it writes", () => {
  function withOldFile() {
    const cwd = scratchFolder();
    writeFileSync(join(cwd, "plant.yaml"), "old");
    return cwd;
  }
  const shell = (script, cwd) =>
    spawnSync("bash", ["-c", script, process.execPath, cliPath()], { cwd, encoding: "utf8" });
  const state = (cwd) => [readdirSync(cwd), readFileSync(join(cwd, "plant.yaml"), "utf8")];

  test("out of space, it keeps the earlier file", () => {
    const cwd = withOldFile();
    // A limit of 1 kB on file size cuts the write short, as a full disk does.
    const { status, stderr } = shell('ulimit -f 1; "$0" "$1" init --force', cwd);
    expect([status, ...state(cwd)]).toEqual([2, ["plant.yaml"], "old"]);
    expect(stderr).toMatch(/^plantwide: Cannot write plant.yaml: .*\n$/);
  });

  test("interrupted, it finishes the file and then ends", () => {
    const cwd = withOldFile();
    const hook = `import fs from "node:fs"; import { syncBuiltinESMExports } from "node:module";
      const write = fs.writeFileSync;
      fs.writeFileSync = (...args) => { write(...args); process.kill(process.pid, "SIGINT"); };
      syncBuiltinESMExports();`;
    const nodeFlags = ["--import", `data:text/javascript,${encodeURIComponent(hook)}`];
    const { status, stdout } = runCli(["init", "--force"], { cwd, nodeFlags });
    expect([status, stdout, ...state(cwd)]).toEqual([null, "", ["plant.yaml"], runCli(["init", "-"]).stdout]);
  });

  test("a closed pipe is no fault", () => {
    const { status, stderr } = shell('set -o pipefail; "$0" "$1" init - | true', scratchFolder());
    expect([status, stderr]).toEqual([0, ""]);
  });
});
