"""The lecture: the lessons that come with Waitfront and a teacher's own, in the order of their file names."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote, urlencode

from waitfront import Invalid, NotFound
from waitfront.jobs.queue import JobQueue

from ...frame.page import Page
from ...frame.url import link
from .lesson import Lesson, worked_out
from .lesson_format import parse

BUILT_IN = Path(__file__).with_name("lessons")
_MOST_LESSONS = 200
_LARGEST_FILE = 100_000


@dataclass(frozen=True)
class Lecture:
    lessons: list[Lesson]
    problems: dict[str, str]  # by file name: why it is left out

    @property
    def minutes(self) -> int:
        return sum(lesson.file.minutes for lesson in self.lessons)

    @property
    def short(self) -> "Lecture":
        """The path that skips the optional lessons."""
        return Lecture([lesson for lesson in self.lessons if not lesson.file.optional], {})

    @property
    def notes(self) -> list[str]:
        return [f"{file} is left out. {why}" for file, why in self.problems.items()]

    def named(self, key: str) -> Lesson | None:
        """The lesson with this short address, or else this name, or else the only one that starts so."""
        for key_of in (short_key, lambda name: name, _start):
            found = [lesson for lesson in self.lessons if key_of(lesson.name) == key]
            if len(found) == 1:
                return found[0]
        return None


def short_key(name: str) -> str:
    """A lesson's key in short links. It ignores the teacher's other files, so adding one breaks no link."""
    numbers = {path.stem: _start(path.stem) for path in BUILT_IN.glob("*.toml")}
    return numbers.get(name, f"{name}.toml" if name in numbers.values() else name)


def short_path(lesson: Lesson) -> str:
    return f"/l/{quote(short_key(lesson.name), safe='')}"


def address_of(lesson: Lesson, step: int = 1, short: bool = False, start: str = "") -> str:
    """The link to a step, or else to the nearest one. With `short` it goes on along the short path."""
    step = min(max(step, 1), len(lesson.slides))
    place = {"lesson": lesson.name, "step": step} | ({"path": "short"} if short else {})
    return f"{start}{link(lesson.file.page, lesson.slides[step - 1].query)}&{urlencode(place)}"


def _start(name: str) -> str:
    return name.partition("-")[0]


# Given a name, a reader calculates only that lesson's slides, and leaves the others' empty. None means all.
Reader = Callable[[str | None], Lecture]


def reader(pages: Sequence[Page], queue: JobQueue, folder: Path) -> Reader:
    """A function that reads the lessons. It rereads the files, so an edit needs no restart."""

    @lru_cache(maxsize=_MOST_LESSONS)
    def lesson_from(name: str, text: str) -> Lesson:
        return worked_out(name, parse(text), pages, queue)

    def read(only: str | None) -> Lecture:
        lessons: list[Lesson] = []
        files, problems = _files(folder)
        for _, path in sorted(files.items()):
            try:
                if len(lessons) == _MOST_LESSONS:
                    raise Invalid(f"A lecture holds at most {_MOST_LESSONS} lessons.")
                # An empty file takes the built-in lesson of its name out of the lecture.
                if (text := _text_of(path)).strip():
                    name_only = only not in (None, path.stem)
                    lessons.append(
                        Lesson(path.stem, parse(text), []) if name_only else lesson_from(path.stem, text)
                    )
            except Invalid as refusal:
                problems[path.name] = refusal.message
            except Exception:
                logging.getLogger(__name__).exception("Lesson %s failed", path.name)
                problems[path.name] = "It met an internal fault; the server’s log has the details."
        return Lecture(lessons, problems)

    return read


def lesson_at(read: Reader, key: str) -> Lesson:
    """The lesson with this short address. No other is calculated."""
    listed = read("")
    lecture = read(named.name) if (named := listed.named(key)) else listed
    if lesson := lecture.named(key):
        return lesson
    known = f"The lessons are {', '.join(each.name for each in lecture.lessons)}."
    raise NotFound(" ".join([f"There is no lesson {key[:80]!r}.", known, *lecture.notes]), ["address"])


def _files(folder: Path) -> tuple[dict[str, Path], dict[str, str]]:
    """The lesson files by name, and why each other file in the teacher's folder is not read."""
    own: dict[str, Path] = {}
    problems = {}
    for path in sorted(folder.glob("[!.]*[!~]"), reverse=True):  # not hidden files or an editor's backups
        if path.suffix.lower() != ".toml":
            problems[path.name] = "Only files whose names end in “.toml” are read. Rename it or move it."
        elif own.setdefault(f"{path.stem}.toml", path) != path:
            problems[path.name] = f"Another file is also called “{path.stem}”. Rename one of them."
    return {path.name: path for path in BUILT_IN.glob("*.toml")} | own, problems


def _text_of(path: Path) -> str:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise Invalid(f"It is larger than {_LARGEST_FILE:,} bytes; split it into several lessons.")
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise Invalid("It is not UTF-8 text; save it again with that encoding.") from None
    except OSError as error:
        raise Invalid(f"It cannot be read: {error.strerror}.") from None
