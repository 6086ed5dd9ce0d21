// Runs the grammar in the engine that VS Code uses.

const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const test = require("node:test");
const oniguruma = require("vscode-oniguruma");
const textmate = require("vscode-textmate");

const grammar = (async () => {
  await oniguruma.loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")));
  const registry = new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: async () => require("./syntaxes/cp.tmLanguage.json"),
  });
  return registry.loadGrammar("source.cp");
})();

async function tokenize(text) {
  let state = textmate.INITIAL;
  const scopes = new Map();
  for (const line of text.split(/\r?\n/)) {
    const { tokens, ruleStack } = (await grammar).tokenizeLine(line, state);
    for (const token of tokens) {
      scopes.set(line.slice(token.startIndex, token.endIndex).trim(), token.scopes.at(-1));
    }
    state = ruleStack;
  }
  return { scopes, depth: state.depth };
}

for (const [text, token, scope] of [
  ["private pure f = 1;", "private pure", "keyword.other.item.cp"],
  ["pure = 1;", "pure", "variable.other.cp"],
  ["private strict f x = x;", "private strict", "keyword.other.item.cp"],
  ["strict seven;", "strict", "variable.other.cp"],
  ["match (a; b) with\n| _ => 1", "match", "keyword.control.cp"],
  ["{ match 5 with a = 2 }", "match", "variable.other.cp"],
  ['"a \\(f ("b") true) c"', "true", "constant.language.cp"],
  ['"a \\(f ("b") true) c"', "c", "string.quoted.double.cp"],
  ["if' + 1", "if'", "variable.other.cp"],
  ["λx → Größe", "Größe", "entity.name.type.cp"],
  ["x1 + 6.25e-10", "6.25e-10", "constant.numeric.cp"],
  ["{- a {- b -} c -} d", "c", "comment.block.cp"],
  ['"a -- \\u{3BB}"', "\\u{3BB}", "constant.character.escape.cp"],
  ['"a\\\n  \\b" c', "c", "variable.other.cp"],
  ["`\\Bold[if] x`", "if", "string.quoted.other.document.cp"],
  ["`\\f(g (1))[a] (new)`", "(new)", "string.quoted.other.document.cp"],
  ["`\\((1) + true)`", "true", "constant.language.cp"],
]) {
  test(text, async () => assert.equal((await tokenize(text)).scopes.get(token), scope));
}

test("everything that the sample programs open is closed", async () => {
  const folder = path.join(__dirname, "../../tests/conformance/programs");
  const programs = fs.readdirSync(folder).filter((name) => name.endsWith(".cp"));
  assert.notEqual(programs.length, 0);
  for (const name of programs) {
    assert.equal((await tokenize(fs.readFileSync(path.join(folder, name), "utf8"))).depth, 1, name);
  }
});
