// Searches the index as the reader types. Results are built as nodes, so their text stays text.

const MOST_RESULTS = 100;
const box = document.getElementById("search-box");
const results = document.getElementById("search-results");
const content = document.getElementById("page-content");

/** @typedef {{name: string, within: string, kind: string, address: string, summary: string}} Entry */

/** @param {Entry} entry @returns {string} */
function pathOf(entry) {
  return entry.within ? `${entry.within}.${entry.name}` : entry.name;
}

/**
 * How far an entry is from a word, or Infinity if it does not match.
 * @param {Entry} entry @param {string} word @returns {number}
 */
function distance(entry, word) {
  const name = entry.name.toLowerCase();
  const path = pathOf(entry).toLowerCase();
  const tests = [
    name === word || `.${path}`.endsWith(`.${word}`),
    name.startsWith(word),
    name.includes(word),
    entry.summary.toLowerCase().includes(word),
    path.includes(word),
  ];
  const rank = tests.indexOf(true);
  return rank < 0 ? Infinity : rank + (entry.kind === "member" ? 0.5 : 0);
}

/** @param {string} tag @param {string} className @param {...(string|Node)} children */
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

/** @param {Entry} entry */
function row(entry) {
  const link = element("a", "", pathOf(entry));
  link.setAttribute("href", entry.address);
  const name = element("td", "", element("code", "", link));
  const summary = entry.summary.split("`").map((text, at) => (at % 2 ? element("code", "", text) : text));
  return element("tr", "", element("td", "remark", entry.kind), name, element("td", "", ...summary));
}

function search() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  content.hidden = words.length > 0;
  results.hidden = !content.hidden;
  if (results.hidden) return;
  const found = globalThis.cpSearchIndex
    .map((entry) => ({ entry, rank: words.reduce((sum, word) => sum + distance(entry, word), 0) }))
    .filter(({ rank }) => rank < Infinity)
    .sort((a, b) => a.rank - b.rank);
  const rows = found.slice(0, MOST_RESULTS).map(({ entry }) => row(entry));
  const shown = found.length > rows.length ? `The first ${rows.length} of ` : "";
  const count = `${shown}${found.length} ${found.length === 1 ? "result" : "results"}`;
  results.replaceChildren(element("h2", "", count), element("table", "listing", ...rows));
}

function clear() {
  box.value = "";
  search();
}

box.addEventListener("input", search);
// A link within this page must find its target shown.
document.addEventListener("click", (event) => {
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey;
  if (event.target.closest("a") && !opensElsewhere && content.hidden) clear();
});
document.addEventListener("keydown", (event) => {
  if (event.key === "/" && event.target !== box) {
    event.preventDefault();
    box.focus();
  } else if (event.key === "Escape") {
    clear();
  } else if (event.key === "Enter" && event.target === box && content.hidden) {
    results.querySelector("a")?.click();
  }
});
box.value = new URLSearchParams(globalThis.location.search).get("search") ?? box.value;
search();
