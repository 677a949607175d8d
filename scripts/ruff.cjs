// Usage: node ruff.cjs LINE-LENGTH RULE,... FILE...
//
// Does what `ruff check` does, with ruff's WebAssembly build.
const { readFileSync } = require("node:fs");
const { Workspace, PositionEncoding } = require("@astral-sh/ruff-wasm-nodejs");

const [width, rules, ...files] = process.argv.slice(2);
const settings = { "line-length": Number(width), lint: { select: rules.split(","), isort: { "known-first-party": ["kindred"] } } };
const ruff = new Workspace(settings, PositionEncoding.Utf32);
for (const file of files) {
  for (const { code, message, start_location: at } of ruff.check(readFileSync(file, "utf8"))) {
    console.log(`${file}:${at.row}:${at.column}: ${code} ${message}`);
    process.exitCode = 1;
  }
}
if (!process.exitCode) console.log(`ruff: no issues found in ${files.length} files`);
