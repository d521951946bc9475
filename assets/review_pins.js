// The pinned scenarios: their list, and their file. They live in the URL; components/review/link.py says how.
(() => {
  const { waitfront } = window;
  const { make } = waitfront;
  const { ask, download, status, telling, button, whenReady } = waitfront.review;
  const LARGEST_FILE = 400_000;

  const keysOf = (slot) => Object.keys(waitfront.query).filter((key) => key.split(".")[0] === `pin${slot}`);
  const nameOf = (slot) => waitfront.query[`pin${slot}`]?.trim() || `Scenario ${slot}`;
  const without = (keys) => Object.fromEntries(keys.map((key) => [key, null]));
  const change = (changes, more) => waitfront.set(changes, { step: true, ...more });

  function store(slot, name) {
    const { inputs } = waitfront.page();
    const setting = Object.entries(waitfront.query).filter(([key]) => inputs.includes(key));
    const pinned = Object.fromEntries(setting.map(([key, text]) => [`pin${slot}.${key}`, text]));
    change({ ...without(keysOf(slot)), [`pin${slot}`]: name, ...pinned });
  }

  function load(slot) {
    const inputs = keysOf(slot).filter((key) => key.includes("."));
    change(Object.fromEntries(inputs.map((key) => [key.slice(key.indexOf(".") + 1), waitfront.query[key]])), { reset: true });
  }

  async function open(file) {
    if (file.size > LARGEST_FILE) throw new Error(`A scenario file has at most ${LARGEST_FILE / 1000} kB, so this is not one. Nothing was changed.`);
    const { path, name, query, problems } = await ask("open", { text: await file.text() });
    const faults = problems.length ? make("span", { className: "notice" }, problems.join(" ")) : "";
    if (path !== (location.pathname.replace(/\/$/, "") || "/")) {
      const href = `${path}?${new URLSearchParams(query)}`;
      return ["This file is for another page. ", make("a", { href }, `Open it in “${name}”.`), faults];
    }
    change({ ...without(Object.keys(waitfront.query)), ...query });
    return [`Opened ${file.name}. The browser’s Back button returns to what you had.`, faults];
  }

  function mount(tools) {
    const slots = Array.from({ length: Number(tools.dataset.most) }, (_, index) => index + 1);
    const nameBox = (more) => make("input", { type: "text", maxLength: tools.dataset.longest, autocomplete: "off", ...more });
    const line = status();

    const newName = nameBox({ ariaLabel: "Name for this setting", placeholder: "Name this setting" });
    const pin = telling(line, () => {
      const slot = slots.find((each) => !keysOf(each).length);
      if (!slot) throw new Error(`${slots.length} scenarios are the most. Remove or replace one first.`);
      store(slot, newName.value.trim() || `Scenario ${slot}`);
      newName.value = "";
    });
    newName.addEventListener("keydown", (event) => event.key === "Enter" && pin());

    const rows = slots.map((slot) => {
      const box = nameBox({ ariaLabel: `Name of scenario ${slot}` });
      box.addEventListener("change", () => change({ [`pin${slot}`]: box.value.trim() }));
      const remove = () => {
        change(without(keysOf(slot)));
        newName.focus();
      };
      const buttons = [
        button("Load", telling(line, () => load(slot)), { title: "Put this scenario on the sliders" }),
        button("Replace", telling(line, () => store(slot, nameOf(slot))), { title: "Pin what is on the sliders in its place" }),
        button("Remove", telling(line, remove)),
      ];
      return { slot, box, buttons, element: make("li", {}, box, ...buttons) };
    });

    function show() {
      for (const row of rows) {
        const name = keysOf(row.slot).length ? nameOf(row.slot) : null;
        if (name === row.name && row.box.value) continue;
        row.name = name;
        row.element.hidden = name === null;
        row.box.value = nameOf(row.slot);
        row.buttons.forEach((each) => (each.ariaLabel = `${each.textContent} ${nameOf(row.slot)}`));
      }
    }

    const chooser = make("input", { type: "file", accept: ".json,application/json", hidden: true });
    chooser.addEventListener("change", async () => {
      if (chooser.files.length) await telling(line, () => open(chooser.files[0]))();
      chooser.value = "";
    });
    const save = async () => download("scenarios.json", (await ask("save")).text, "application/json");
    const file = [button("Save to a file", telling(line, save)), button("Open a file", () => chooser.click()), chooser];

    tools.append(
      make("div", { className: "buttons" }, newName, button("Pin this setting", pin, { className: "primary" }), ...file),
      make("ul", { className: "pins" }, ...rows.map((row) => row.element)),
      line,
    );
    show();
    document.addEventListener("waitfront:setting", show);
  }

  whenReady(() => document.querySelectorAll('[data-tools="pins"]').forEach(mount));
})();
