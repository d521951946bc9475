// What the review's scripts share: asking the server, saving a file, and the tools that fill [data-tools].
(() => {
  const waitfront = (window.waitfront ??= {});
  const { make } = waitfront;

  async function ask(route, more = {}) {
    const body = JSON.stringify({ model: waitfront.page().model, query: waitfront.query, uploads: waitfront.uploads(), ...more });
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body };
    const reply = await fetch(`/_review/${route}`, request).then((response) => response.json()).catch(() => null);
    if (!reply) throw new Error("The server is not answering. Nothing is lost; try again.");
    if (reply.error) throw new Error(reply.error.message);
    return reply;
  }

  function download(name, content, type) {
    const href = URL.createObjectURL(new Blob([content], { type }));
    make("a", { href, download: `waitfront-${waitfront.page().model.replace("_", "-")}-${name}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  // The clipboard exists only on https and loopback; elsewhere the text is offered for copying by hand.
  async function copy(text) {
    try {
      await navigator.clipboard.writeText(text);
      return "Copied.";
    } catch {
      prompt("Copy this:", text);
      return "";
    }
  }

  const status = () => make("p", { className: "outcome", role: "status" });

  // Runs `work`, and puts what it returns, or why it failed, in the status line.
  const telling = (line, work) => async () => {
    line.classList.remove("notice");
    line.replaceChildren();
    try {
      line.replaceChildren(...[(await work()) ?? []].flat());
    } catch (error) {
      line.classList.add("notice");
      line.textContent = error.message;
    }
  };

  const button = (label, onclick, more = {}) => make("button", { type: "button", onclick, ...more }, label);

  const whenReady = (mount) => document.addEventListener("waitfront:mounted", mount);

  waitfront.review = { ask, download, copy, status, telling, button, whenReady };
})();
