// Decides when each panel is drawn. A panel has at most one request under way, and asks again only if what
// it reads has changed since: a fast drag builds no backlog and ends on its last value.
(() => {
  const waitfront = (window.waitfront ??= {});
  const REST_MS = 600; // panels that are scrolled out of sight wait for the controls to rest
  const POLL_MS = 300;
  const LATE_MS = 800;
  const GIVE_UP_MS = 15000;
  const panels = new Map();
  const kept = {};
  let serial = 0;
  let restTimer = null;

  const webgl = Boolean(document.createElement("canvas").getContext("webgl"));
  const pick = (object, keys) => Object.fromEntries(keys.filter((key) => key in object).map((key) => [key, object[key]]));
  const announce = (element, name) => element.dispatchEvent(new Event(name, { bubbles: true }));

  waitfront.look ??= {}; // as components/classroom/look.py reads it

  function refresh(panel) {
    if (panel.element.open === false) return;
    const shown = { held_axes: waitfront.heldAxesIn(panel.element), look: waitfront.look };
    const read = panel.reads ? pick(waitfront.query, panel.reads) : waitfront.query;
    const question = JSON.stringify([read, pick(kept, panel.keeps), shown]);
    if (question === panel.asked && !panel.action && !panel.due) return;
    panel.element.ariaBusy = "true";
    if (panel.waitingFor || (!panel.inSight && restTimer && !panel.action)) return;
    const data = { serial: ++serial, query: waitfront.query, kept, action: panel.action, webgl, ...shown };
    Object.assign(panel, { asked: question, waitingFor: serial, action: null, due: false });
    panel.late = setTimeout(() => panel.element.classList.add("late"), LATE_MS);
    panel.giveUp = setTimeout(() => retry(panel), GIVE_UP_MS);
    window.dash_clientside.set_props(panel.ask, { data: structuredClone(data) });
  }

  const refreshAll = () => panels.forEach(refresh);
  waitfront.refresh = refreshAll;

  // For scripts that learn something the server should see, such as an upload's id.
  waitfront.remember = (entries) => {
    Object.assign(kept, entries);
    refreshAll();
  };

  function retry(panel) {
    showProblems(["The server is not answering, so the faded numbers are out of date. Trying again…"]);
    Object.assign(panel, { waitingFor: null, due: true });
    refresh(panel);
  }

  function showProblems(problems) {
    const banner = document.getElementById("problems");
    if (banner.textContent !== problems.join(" ")) banner.textContent = problems.join(" ");
  }

  function answered(reply) {
    const panel = panels.get(reply?.panel);
    if (!panel || reply.serial !== panel.waitingFor) return;
    [panel.late, panel.giveUp, panel.pollTimer].forEach((timer) => clearTimeout(timer));
    panel.element.classList.remove("late");
    panel.waitingFor = null;
    panel.element.ariaBusy = "false";
    Object.assign(kept, reply.kept);
    // A panel has already drawn what it asked to have remembered.
    const [read, remembered, shown] = JSON.parse(panel.asked);
    panel.asked = JSON.stringify([read, pick({ ...remembered, ...reply.kept }, panel.keeps), shown]);
    if (reply.poll) panel.pollTimer = setTimeout(() => refresh(Object.assign(panel, { due: true })), POLL_MS);
    if (panel.element.matches(".answer")) waitfront.shadeUnstable(reply.unstable);
    showProblems(reply.problems);
    waitfront.respell(reply.respelt);
    waitfront.usePhrases(reply.phrases);
    setTimeout(() => {
      waitfront.mountControls();
      announce(panel.element, "waitfront:drawn");
      refreshAll();
    });
  }

  const sight = new IntersectionObserver((entries) => {
    for (const panel of panels.values()) {
      const entry = entries.findLast(({ target }) => target === panel.element);
      if (entry) refresh(Object.assign(panel, { inSight: entry.isIntersecting }));
    }
  }, { rootMargin: "-60px 0px" }); // a sliver of a heading does not count

  function mount(page) {
    document.title = `${JSON.parse(page.dataset.page).name} · Waitfront`;
    waitfront.mountControls();
    for (const element of page.querySelectorAll("[data-panel]")) {
      const panel = { element, ...JSON.parse(element.dataset.panel) };
      panels.set(panel.ask.panel, panel);
      element.addEventListener("toggle", () => refresh(panel));
      element.addEventListener("click", (event) => {
        const action = event.target.closest("[data-action]")?.dataset.action;
        if (action) refresh(Object.assign(panel, { action }));
      });
      sight.observe(element);
    }
    announce(page, "waitfront:mounted");
  }

  new MutationObserver((_, observer) => {
    const page = document.querySelector("[data-page]");
    if (!page) return;
    observer.disconnect();
    mount(page);
  }).observe(document.body, { childList: true, subtree: true });

  document.addEventListener("waitfront:setting", () => {
    clearTimeout(restTimer);
    restTimer = setTimeout(() => {
      restTimer = null;
      refreshAll();
    }, REST_MS);
    refreshAll();
  });

  window.dash_clientside = { ...window.dash_clientside, waitfront: { answered } };
})();
