import re
from pathlib import Path

import pytest

import waitfront
from waitfront.words import percent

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


def test_the_lecture_takes_fifty_minutes_and_covers_every_paper_and_page(client):
    lessons, problems = lecture(client)
    assert problems == {}
    assert {lesson["page"] for lesson in lessons.values()} == {"/", "/lps", "/erlang", "/cell"}
    outline = client.get("/lessons").text
    assert "50 minutes, in 8 lessons" in outline
    for authors in ("Kavitha and Sinha", "Chaudhary, Kavitha", "Zhang and Zwart", "Fleming, Stolyar"):
        assert authors in outline


def test_the_lessons_come_to_the_known_answers(client):
    expected = [
        ("By nearly half", "from 1.09 to 0.61"),
        ("It does not change", "The stay is still 0.84"),
        ("Fewer than half as many", "from 52% to 33%"),
        ("Longer, by about a quarter", "1.87 jobs, not 1.52"),
        ("It gets several times better", "from 91.0 to"),  # Pollaczek-Khinchine
        ("Above 7, though it thrashes", "takes 2.49 there and 2.86 at the peak: 13% less"),
        ("Roughly ten times as many", "it needs 14"),
        ("More than a quarter", "105 channels"),
    ]
    for lesson, (right, words) in zip(lecture(client)[0].values(), expected, strict=True):
        assert answer(lesson) == right
        assert words in told(lesson)


def test_a_teacher_adds_edits_replaces_and_removes_lessons_with_no_restart(client, add):
    add("35-mine.toml", EXAMPLE)
    lessons, problems = lecture(client)
    assert (list(lessons).index("35-mine"), problems) == (3, {})
    assert answer(lessons["35-mine"]) == "It rises by less than double"

    add("35-mine.toml", EXAMPLE.replace("threshold = 3", "threshold = 30"))
    add("10-loss-buys-delay.toml", EXAMPLE)
    add("20-pseudo-conservation.toml", "")
    lessons, problems = lecture(client)
    lost = waitfront.solve("shared_server", "formula", threshold=30, eager_load=0.8)["blocking_probability"]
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
    assert len(lessons) == 8
    for number, (_, _, complaint) in enumerate(FAULTS):
        assert complaint in problems[f"bad-{number}.toml"]
    assert "not UTF-8" in problems["latin.toml"]
    assert "larger than 100,000 bytes" in problems["long.toml"]
    assert "needs a step with choices" in problems["no-guess.toml"]
    assert "<strong>latin.toml</strong> is left out" in client.get("/lessons").text


def test_the_handout_keeps_answers_apart_and_a_teachers_text_as_text(client, add):
    add("90-mine.toml", EXAMPLE.replace("Twice the calls", "<b>x</b>").replace("We lose", "<i>We lose"))
    questions, answers = client.get("/lessons/handout").text.split('class="answers"')
    assert "9. &lt;b&gt;x&lt;/b&gt;" in questions
    assert "&lt;i&gt;We lose" in questions
    assert questions.count('class="question"') == answers.count("data-figure") == 9
    assert "2.49" in answers
    assert "2.49" not in questions
