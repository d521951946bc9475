// Plays the lessons that components/classroom/routes.py serves. "#lesson=NAME" on a page's address starts one.
(() => {
  const waitfront = window.waitfront;
  const { make } = waitfront;
  const tools = (waitfront.tools ??= {});
  const stage = (waitfront.stage ??= {});
  const lesson = (waitfront.lesson = { active: false });
  const keptPlace = waitfront.kept("sessionStorage", "lesson"); // a reload, or a change of page, keeps the place
  let lessons, place, card; // place: { name, page, step, guesses }

  const current = () => lessons.find(({ name }) => name === place.name);
  const currentStep = () => current().steps[place.step];
  const phrase = (runs) => runs.map((run, index) => (index % 2 ? make("strong", {}, run) : run));

  function makeCard() {
    const parts = {
      progress: make("span"),
      title: make("h2", { tabIndex: -1 }),
      body: make("div", { ariaLive: "polite" }),
      moved: make("p", { className: "aside" }, "The controls have moved; these numbers are for the lesson’s setting. "),
      back: make("button", { onclick: () => lesson.turn(-1) }, "Back"),
      next: make("button", { className: "primary", onclick: () => lesson.turn(1) }),
    };
    const present = make("button", { onclick: () => stage.setPresenting(!stage.presenting) }, "Present");
    parts.moved.append(make("button", { onclick: () => show() }, "Put them back"));
    parts.element = make(
      "section",
      { id: "lesson", ariaLabel: "Lesson" },
      make("div", { className: "lesson-top" }, parts.progress, present, make("button", { onclick: close }, "Leave")),
      parts.title,
      parts.body,
      parts.moved,
      make("div", { className: "buttons" }, parts.back, parts.next),
    );
    document.querySelector(".sidebar").prepend(parts.element);
    return parts;
  }

  function choices(step) {
    const buttons = step.choices.map(({ text }, index) =>
      make("button", { onclick: () => lesson.guess(index) }, make("kbd", {}, String(index + 1)), make("span", {}, ...phrase(text))),
    );
    return make("div", { className: "choices", role: "group", ariaLabel: "Your guess" }, ...buttons);
  }

  function verdict(asked, guess) {
    const right = asked.choices.find((choice) => choice.right);
    const guessed = asked.choices[guess];
    const opening = !guessed ? "The answer: " : guessed === right ? "Right: " : "Not quite. The answer: ";
    const className = guessed && guessed !== right ? "verdict" : "verdict agrees";
    return make("p", { className }, make("b", {}, opening), ...phrase(right.text));
  }

  function showGuess() {
    card.body.querySelectorAll(".choices button").forEach((button, index) => {
      button.ariaPressed = String(index === place.guesses[place.step]);
    });
    keptPlace.set(place);
  }

  function write() {
    const [{ title, steps }, step] = [current(), currentStep()];
    const number = lessons.indexOf(current()) + 1;
    const before = steps[place.step - 1];
    card.progress.textContent = `Lesson ${number} of ${lessons.length} · step ${place.step + 1} of ${steps.length}`;
    card.title.textContent = title;
    const play = step.sweep && make("button", { onclick: () => tools.setSweep(!tools.sweep) }, "Play or pause the sweep");
    const parts = [
      before?.choices.length && verdict(before, place.guesses[place.step - 1]),
      ...step.say.map((runs) => make("p", {}, ...phrase(runs))),
      step.choices.length && choices(step),
      play,
    ];
    const hadFocus = card.element.contains(document.activeElement);
    card.body.replaceChildren(...parts.filter(Boolean));
    card.back.disabled = number === 1 && !before;
    const onward = number < lessons.length ? "Next lesson" : "Finish";
    card.next.textContent = step.choices.length ? "Reveal" : step === steps.at(-1) ? onward : "Next";
    if (hadFocus && !document.activeElement.matches("#lesson :not(:disabled)")) card.next.focus({ preventScroll: true });
    card.element.parentElement.scrollTop = 0;
    showGuess();
  }

  // `onward`: the previous step is on the screen, so there are axes to keep.
  function show(onward = false) {
    const step = currentStep();
    tools.choose(step.sweep ?? tools.slider);
    tools.setLock(step.lock && onward);
    write();
    document.body.classList.toggle("chart-only", step.chart_only);
    stage.show(step.panel, step.chart);
    waitfront.set(step.query, { reset: true });
    tools.setLook({
      layers: step.layers === null ? {} : { [step.chart]: step.layers },
      ghost: step.ghost ? current().steps[place.step - 1].query : null,
    });
  }

  function start({ name, page, steps }, step) {
    place = { name, page, step, guesses: {} };
    if (page === location.pathname) return show();
    keptPlace.set(place);
    location.assign(`${page}?${new URLSearchParams(steps[step].query)}`);
  }

  function close() {
    keptPlace.set(null);
    lesson.active = false;
    card.element.remove();
    document.body.classList.remove("chart-only");
    tools.setSweep(false);
    tools.setLock(false);
    tools.setLook({ layers: {}, ghost: null });
    stage.leave();
    document.querySelector(".classroom-opener").focus();
  }

  lesson.guess = (index) => {
    if (!currentStep().choices[index]) return;
    place.guesses[place.step] = index;
    showGuess();
  };

  lesson.turn = (by) => {
    if (place.page !== location.pathname) return; // already on the way to another page
    const neighbour = lessons[lessons.indexOf(current()) + by];
    if (current().steps[place.step + by]) {
      place.step += by;
      show(by > 0);
    } else if (neighbour) start(neighbour, by > 0 ? 0 : neighbour.steps.length - 1);
    else if (by > 0) {
      stage.setPresenting(false);
      close();
      location.assign("/lessons");
    }
  };

  async function open() {
    const asked = new URLSearchParams(location.hash.slice(1)).get("lesson");
    place = asked ? { name: asked, page: location.pathname, step: 0, guesses: {} } : keptPlace.get();
    // Coming back by the navigation bar, with no setting, is leaving the lesson.
    if (!asked && (place?.page !== location.pathname || !location.search)) return keptPlace.set(null);
    document.body.classList.add("lesson-loading");
    lessons = await fetch("/lessons/lecture.json").then((reply) => reply.json()).then((body) => body.lessons, () => []);
    document.body.classList.remove("lesson-loading");
    card?.element.remove();
    if (!current()?.steps[place.step]) {
      keptPlace.set(null);
      const link = make("a", { href: "/lessons" }, "See the lessons");
      return document.querySelector(".sidebar").prepend(make("p", { className: "notice" }, `The lesson “${place.name}” cannot be opened. `, link));
    }
    lesson.active = true;
    card = makeCard();
    if (asked) start(current(), 0);
    else show();
    card.title.focus({ preventScroll: true });
  }

  document.addEventListener("waitfront:setting", () => {
    if (!lesson.active) return;
    const [wanted, now] = [currentStep().query, waitfront.query].map((query) => ({ ...waitfront.mainDefaults(), ...query }));
    card.moved.hidden = waitfront.page().inputs.every((key) => wanted[key] === now[key]);
  });
  document.addEventListener("waitfront:mounted", open);
  // A page that the browser's Back button brings out of its cache still has the next page's place.
  window.addEventListener("pageshow", (event) => event.persisted && lesson.active && location.reload());
})();
