// The user's words, in the parts of the page that are never redrawn. The server renames all the rest, and
// sends the phrases (components/review/names.py).
(() => {
  const waitfront = (window.waitfront ??= {});
  const FIXED = ".heading, .sidebar, .panel > :is(summary, .intro, .controls)";
  const originals = new WeakMap();
  let phrases = {};

  waitfront.renamed = (text) => {
    const any = Object.keys(phrases).join("|");
    return any ? text.replace(new RegExp(`\\b(${any})\\b`, "g"), (phrase) => phrases[phrase]) : text;
  };

  // Text nodes and attribute nodes alike have a nodeValue, which is never read as markup.
  function rename(node) {
    if (!originals.has(node)) originals.set(node, node.nodeValue);
    const text = waitfront.renamed(originals.get(node));
    if (node.nodeValue !== text) node.nodeValue = text;
  }

  function renameWithin(element) {
    if (element.matches(".control-error, code")) return;
    ["title", "aria-label"].map((name) => element.getAttributeNode(name)).filter(Boolean).forEach(rename);
    for (const child of element.childNodes) {
      if (child.nodeType === Node.TEXT_NODE) rename(child);
      else if (child.nodeType === Node.ELEMENT_NODE) renameWithin(child);
    }
  }

  waitfront.usePhrases = (chosen) => {
    if (JSON.stringify(chosen) === JSON.stringify(phrases)) return;
    phrases = chosen;
    document.querySelectorAll(FIXED).forEach(renameWithin);
  };
})();
