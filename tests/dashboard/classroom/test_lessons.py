import html
import re
from pathlib import Path

import pytest

import waitfront
from waitfront.core.words import percent
from waitfront.dashboard.features.classroom.room import qr_code

pytestmark = pytest.mark.slow

RELEASED = Path(__file__).with_name("released")
MANUAL = Path(__file__).parents[3] / "docs" / "teaching.md"
EXAMPLE = re.search(r"```toml\n(.*?)```", MANUAL.read_text(encoding="utf-8"), re.DOTALL)[1]


@pytest.fixture
def add(tmp_path):
    """Put a file in the teacher's folder."""
    (tmp_path / "lessons").mkdir()

    def write(name, text):
        (tmp_path / "lessons" / name).write_bytes(text if isinstance(text, bytes) else text.encode())

    return write


def lecture(client):
    body = client.get("/lessons/lecture.json").json
    return {lesson["name"]: lesson for lesson in body["lessons"]}, body["problems"]


def told(lesson):
    return " ".join("".join(runs) for step in lesson["steps"] for runs in step["say"])


def answer(lesson):
    [right] = [choice for step in lesson["steps"] for choice in step["choices"] if choice["right"]]
    return "".join(right["text"])


def test_the_lecture_has_a_fifty_minute_path_and_covers_every_paper_and_page(client):
    lessons, problems = lecture(client)
    assert problems == {}
    assert {lesson["page"] for lesson in lessons.values()} == {"/", "/lps", "/erlang", "/cell"}
    outline = client.get("/lessons").text
    assert "72 minutes, in 12 lessons" in outline
    assert "Take the 50-minute path" in outline
    for authors in ("Kavitha and Sinha", "Chaudhary, Kavitha", "Zhang and Zwart", "Fleming, Stolyar"):
        assert authors in outline


def test_the_lessons_come_to_the_known_answers(client):
    expected = [
        ("About five times as long", "now spends 10 minutes"),  # 1 / (1 - 0.9)
        # 4 + 30 × (1.6 - 1), and some idling
        ("After several times as long as the surge", "leaves 23 customers"),
        ("Far fewer", "only 12% succeed"),
        ("By nearly half", "from 1.09 s to 0.61 s"),
        ("Just as long", "It still takes 0.84 s"),
        ("Fewer than half as many", "from 52% to 33%"),
        ("Longer, by about a quarter", "1.87 tolerant jobs are present, where the approximation says 1.52"),
        ("It falls by more than half", "from 91.0 s to"),  # Pollaczek-Khinchine
        ("Above 7, though the database slows down", "2.49 s on average, which is 13% less than the 2.86 s"),
        ("It gets shorter", "The average is 4.00 s"),  # M/M/1, by the conservation law
        ("Roughly ten times as many", "it needs 14"),
        ("More than a quarter", "105 channels"),
    ]
    for lesson, (right, words) in zip(lecture(client)[0].values(), expected, strict=True):
        assert answer(lesson) == right
        assert words in told(lesson).replace("\N{NO-BREAK SPACE}", " ")


def test_a_teacher_adds_edits_replaces_and_removes_lessons_with_no_restart(client, add):
    add("35-mine.toml", EXAMPLE)
    lessons, problems = lecture(client)
    assert (list(lessons).index("35-mine"), problems) == (6, {})
    assert answer(lessons["35-mine"]) == "It rises by less than double"

    add("35-mine.toml", EXAMPLE.replace("threshold = 3", "threshold = 30"))
    add("10-loss-buys-delay.toml", EXAMPLE)
    add("20-pseudo-conservation.toml", "")
    lessons, problems = lecture(client)
    lost = waitfront.solve("shared_server", "exact", threshold=30, eager_load=0.8)["blocking_probability"]
    assert percent(lost) in told(lessons["35-mine"])
    assert answer(lessons["35-mine"]) == "It more than doubles"
    assert lessons["10-loss-buys-delay"]["title"] == "Twice the calls"
    assert ("20-pseudo-conservation" in lessons, problems) == (False, {})


FAULTS = [
    ("version = 1", "version = 2", "version: Input should be 1"),
    ("minutes = 4", "minutes = ", "not valid TOML"),
    ("minutes = 4", "minuets = 4", "minuets: Extra inputs"),
    ('page = "/"', 'page = "/queue"', "no page “/queue”; the choice is: /, /lps"),
    ("threshold = 3", "treshold = 3", "Did you mean threshold?"),
    ("threshold = 3", "threshold = -3", "must be a whole number"),
    ("threshold = 3", 'threshold = "none"', "numbers after: "),
    ("ghost = true", 'panel = "nope"', "Step 2: There is no panel “nope”"),
    ("ghost = true", 'chart = "nope"', "the choice is: region"),
    ("ghost = true", 'sweep = "sharing"', "no slider “sharing”"),
    ('y = "after"', 'y = "formula()"', "must each be one number"),
    ('y = "after"', 'y = "after", plot = 2', "no chart with a plot 2"),
    ("ghost = true", "layers = -1", "steps 2 layers"),
    ("after > 2 * before", "after > 0", "Exactly one choice’s right_if must hold, but 2 do"),
    ("after | percent", "afterwards", "'afterwards' is undefined"),
    ("after | percent", "formula().lost", "the answer has no metric 'lost'"),
    ("after | percent", "formula()", "is not one number"),
    ("after | percent", "after / 0", "division by zero"),
    ("after | percent", "9 ** (9 ** 9)", "cannot be worked out"),
    ("after | percent", "after | precent", "No filter named 'precent'"),
    ("after | percent }}", "after", "no }} to close it"),
    ("eager_load = 0.8 }", 'eager_load = "{{ formula() }}" }', "only to a number or a word"),
]


def test_each_bad_file_is_named_with_its_fault_and_the_rest_go_on(client, add):
    for number, (good, bad, _) in enumerate(FAULTS):
        assert good in EXAMPLE
        add(f"bad-{number}.toml", EXAMPLE.replace(good, bad, 1))
    add("latin.toml", "title = 'café'".encode("latin-1"))
    add("long.toml", "#" * 100_001)
    add("no-guess.toml", re.sub(r"choices = \[.*?\n\]", "", EXAMPLE, flags=re.DOTALL))
    lessons, problems = lecture(client)
    assert len(lessons) == 12
    for number, (_, _, complaint) in enumerate(FAULTS):
        assert complaint in problems[f"bad-{number}.toml"]
    assert "not UTF-8" in problems["latin.toml"]
    assert "larger than 100,000 bytes" in problems["long.toml"]
    assert "needs a step with choices" in problems["no-guess.toml"]
    assert "<strong>latin.toml</strong> is left out" in client.get("/lessons").text


def test_the_handout_keeps_answers_apart_and_a_teachers_text_as_text(client, add):
    add("90-mine.toml", EXAMPLE.replace("Twice the calls", "<b>x</b>").replace("We lose", "<i>We lose"))
    questions, answers = client.get("/lessons/handout").text.split('class="answers"')
    assert "13. &lt;b&gt;x&lt;/b&gt;" in questions
    assert "&lt;i&gt;We lose" in questions
    assert questions.count('class="question"') == 13
    assert "localhost/l/90-mine" in questions
    # What it speaks of is printed, and what cannot be printed is not spoken of.
    assert "grey curves" in answers
    assert '"previous": {' in answers.partition("fastest limit")[2]
    questions, answers = (re.sub("data-figure='.*?'", "", part) for part in (questions, answers))
    assert not re.search("[Ss]weep|slider|[Cc]lick ", questions + answers)
    assert "2.49" in answers
    assert "2.49" not in questions


def sections(handout):
    """The questions and the answers of a handout, each as a list with a text for every lesson."""
    return [part.split("<section")[1:] for part in handout.split('class="answers"')]


def test_a_handout_charts_the_moving_queue_and_no_question_shows_an_earlier_answer(client):
    questions, answers = sections(client.get("/lessons/handout").text)
    assert ["data-figure" in each for each in questions] == [*[True] * 4, *[False] * 3, *[True] * 5]
    assert "screen at localhost/l/40/1" in questions[6]
    assert answers[2].count("data-figure") == 2
    assert "screen at localhost/l/03/4" in answers[2]


def test_a_handout_holds_one_lesson_or_the_short_path(client):
    one = client.get("/lessons/handout?lesson=40").text
    [[question], [_]] = sections(one)
    assert "When can an approximation" in question and "data-figure" in question
    assert qr_code("http://localhost/l/40") in html.unescape(one)
    questions, answers = sections(client.get("/lessons/handout?path=short").text)
    assert (len(questions), len(answers)) == (8, 8)
    assert "5. Look at the queue" in questions[4] and "/l/30?path=short" in questions[4]
    assert client.get("/lessons/handout?lesson=nothing").location == "/lessons"
    assert client.get("/lessons").text.count('href="/lessons/handout?') == 13


def test_a_second_question_is_printed_among_the_questions_without_the_first_answer(client, add):
    second = r"""
[[steps]]
say = "So it rose.\n\nWill it rise again?"
choices = [{ text = "Surely", right_if = "true" }, { text = "Never", right_if = "false" }]

[[steps]]
say = "It will."
"""
    add("90-two.toml", EXAMPLE + second)
    [question], [answers] = sections(client.get("/lessons/handout?lesson=90-two").text)
    assert "Will it rise again?" in question and "Never" in question and "So it rose" not in question
    assert "So it rose" in answers and answers.count("verdict") == 2


def test_adding_a_lesson_changes_no_printed_address(client, add):
    addresses = {"/l/10": "10-loss-buys-delay"}
    for name in ("35-mine", "10-week", "35-another", "35", "10"):
        add(f"{name}.toml", EXAMPLE)
        listed = client.get("/lessons/lecture.json?lesson=").json["lessons"]
        addresses |= {lesson["short"]: name for lesson in listed if lesson["name"] == name}
        for address, lesson in addresses.items():
            assert f"&lesson={lesson}&" in client.get(address).location
    assert len(addresses) == 6


def test_a_lessons_number_or_whole_name_opens_it_too(client, add):
    add("35-mine.toml", EXAMPLE)
    assert "lesson=35-mine" in client.get("/l/35").location
    assert "lesson=10-loss" in client.get("/l/10-loss-buys-delay").location


def test_every_file_in_the_teachers_folder_is_read_or_named(client, add):
    for name in ("91-upper.TOML", "92-notepad.toml.txt", "93-bare", ".hidden", "94-backup.toml~"):
        add(name, EXAMPLE)
    listed = client.get("/lessons/lecture.json?lesson=91-upper").json
    assert answer(listed["lessons"][-1]) == "It rises by less than double"
    assert set(listed["problems"]) == {"92-notepad.toml.txt", "93-bare"}
    assert "end in “.toml”" in listed["problems"]["93-bare"]


def test_released_lesson_files_keep_their_meaning(client, add):
    for path in RELEASED.glob("*.toml"):
        add(f"old-{path.name}", path.read_bytes())
    lessons, problems = lecture(client)
    watch, peak = lessons["old-30-watch-the-queue"], lessons["old-60-past-the-peak"]
    assert (problems, peak["headlines"], peak["optional"]) == ({}, True, False)
    assert (answer(watch), answer(peak)) == ("Fewer than half as many", "Above 7, though it thrashes")
    assert "Only 21.3% need be lost" in told(watch)
    assert "takes 2.49 there and 2.86 at the peak" in told(peak)
    assert [step["look"]["layers"] for step in watch["steps"]] == [{"region": n} for n in (1, 2, 3, 3, 3)]
    assert [(step["chart"], step["chart_only"], step["lock"]) for step in peak["steps"]] == [
        ("speed", True, False),
        *[("limits", False, False)] * 2,
        ("limits", False, True),
    ]


def test_a_mark_says_what_the_card_says_and_a_sweep_stays_stable(client):
    lessons, _ = lecture(client)
    for name, number, quoted in [
        ("20-pseudo-conservation", 3, "3.7%"),
        ("80-whose-call-is-dropped", 2, "0.14%"),
        ("30-watch-the-queue", 2, "21.3%"),
    ]:
        step = lessons[name]["steps"][number - 1]
        [mark] = [each for each in step["look"]["marks"][step["chart"]] if quoted in each["text"]]
        assert (percent(mark["y"]), quoted in step["say"][0]) == (quoted, True)
    end = lessons["10-loss-buys-delay"]["steps"][3]["sweep_to"]
    policy = {"threshold": None, "p_below": 0.75}
    assert waitfront.solve("shared_server", "formula", eager_load=end, **policy)["mean_sojourn"] > 3
    with pytest.raises(waitfront.Unstable):
        waitfront.solve("shared_server", "formula", eager_load=1.1 * end, **policy)


def test_a_short_address_opens_a_step(client):
    assert re.fullmatch(r"/lps\?.*limit=10.*&lesson=60-past-the-peak&step=2", client.get("/l/60/2").location)
    assert client.get("/l/01/99?path=short").location.endswith("step=4&path=short")
    assert client.get("/l/nothing").location == "/lessons"


def test_sharing_names_an_address_that_the_room_can_reach(client, monkeypatch):
    def shared(host, listens):
        server = {"SERVER_NAME": listens, "SERVER_PORT": "8050"}
        asked = {"data": {"path": "/l/01"}, "environ_overrides": server}
        return client.post("/lessons/share.json", base_url=f"http://{host}", **asked).json

    closed = shared("127.0.0.1:8050", "127.0.0.1")
    assert (closed["open"], "--host 0.0.0.0" in closed["advice"]) == (False, True)
    assert shared("class.example", "127.0.0.1")["address"] == "class.example/l/01"
    monkeypatch.setattr("socket.gethostbyname_ex", lambda name: (name, [], ["127.0.1.1", "192.0.2.7"]))
    opened = shared("localhost:8050", "0.0.0.0")
    assert (opened["open"], opened["address"]) == (True, "192.0.2.7:8050/l/01")
    assert opened["code"] == qr_code("http://192.0.2.7:8050/l/01")


def test_a_shared_setting_gets_a_short_address_that_opens_it(client, monkeypatch, tmp_path):
    def share(path):
        return client.post("/lessons/share.json", data={"path": path})

    for path in ("/lps?limit=7&v=1", "/?job_name=" + "x" * 5000):
        shared = share(path).json
        assert re.fullmatch(r"localhost/s/\w{6}", shared["address"])
        assert shared["code"] == qr_code(f"http://{shared['address']}")
        assert client.get(shared["address"].removeprefix("localhost")).location == path
    assert client.get("/s/000000").status_code == 404
    assert {share(path).status_code for path in ("", "lps", "//lps", "/\\lps", "/a b")} == {400}
    monkeypatch.setattr("waitfront.dashboard.features.classroom.room._MOST_SHORTENED", 2)
    share("/cell")
    assert len(list((tmp_path / "shared").iterdir())) == 2
