// Starts `cpc lsp` for the CP files that VS Code opens.

const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

/** @type {LanguageClient | undefined} */
let client;

/** @returns {Promise<void>} */
async function activate() {
  const command = vscode.workspace.getConfiguration("cp").get("compiler", "cpc");
  const documentSelector = ["file", "untitled"].map((scheme) => ({ scheme, language: "cp" }));
  client = new LanguageClient("cp", "CP", { command, args: ["lsp"] }, { documentSelector });
  await client.start();
}

/** @returns {Promise<void>} */
async function deactivate() {
  await client?.stop();
}

module.exports = { activate, deactivate };
