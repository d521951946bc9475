// The report: the server writes it, and the browser draws its charts into it as SVG.
(() => {
  const { waitfront } = window;
  const { make } = waitfront;
  const { ask, download, copy, status, telling, button, whenReady } = waitfront.review;
  const POLL_MS = 400;
  const SIZE = { width: 780, height: 440 };

  async function illustrated({ html, figures }) {
    const report = new DOMParser().parseFromString(html, "text/html");
    for (const [index, image] of report.querySelectorAll("img[data-figure]").entries()) {
      image.src = await waitfront.review.picture(figures[index], { format: "svg", ...SIZE });
    }
    return `<!DOCTYPE html>\n${report.documentElement.outerHTML}`;
  }

  function mount(tools) {
    const line = status();
    let [busy, wait] = [false, true];
    const skip = button("Skip the simulation", () => (wait = false), { hidden: true });

    async function write() {
      const panels = [...document.querySelectorAll("details.panel[open]")].map((panel) => panel.id);
      // The report is of the setting at the click, wherever the sliders go meanwhile.
      const question = { query: waitfront.query, panels, origin: location.origin };
      line.textContent = "Writing the report…";
      let reply = await ask("report", question);
      while (!reply.html) {
        line.textContent = "Simulating the recommendation…";
        skip.hidden = false;
        await new Promise((done) => setTimeout(done, POLL_MS));
        reply = await ask("report", { ...question, kept: reply.kept, wait });
      }
      download("report.html", await illustrated(reply), "text/html");
      return "The report is in your downloads.";
    }

    const start = button("Download the report", async () => {
      if (busy) return;
      [busy, wait, start.ariaDisabled] = [true, true, "true"];
      await telling(line, write)();
      if (document.activeElement === skip) start.focus();
      [busy, skip.hidden, start.ariaDisabled] = [false, true, null];
    }, { className: "primary" });

    const link = button("Copy the link", telling(line, () => copy(waitfront.link())));
    const ownWords = document.querySelector(".own-words");
    const rename = button(ownWords?.querySelector("input.words") ? "Use your own names and time unit" : "Name the time unit", () => {
      ownWords.closest("details").open = true;
      ownWords.querySelector("input, select").focus();
    }, { hidden: !ownWords });
    tools.append(make("div", { className: "buttons" }, start, skip, link, rename), line);
  }

  whenReady(() => document.querySelectorAll('[data-tools="report"]').forEach(mount));
})();
