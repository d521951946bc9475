"""The lecture: the lessons that come with Waitfront and a teacher's own, in the order of their file names."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from urllib.parse import quote

from waitfront.errors import Invalid
from waitfront.jobs.queue import JobQueue

from ...frame.page import Page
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

    def key(self, lesson: Lesson) -> str:
        """Its name up to the first hyphen, unless another's starts alike."""
        starts = [each.name.partition("-")[0] for each in self.lessons]
        start = lesson.name.partition("-")[0]
        return start if start and starts.count(start) == 1 else lesson.name

    def short_path(self, lesson: Lesson) -> str:
        return f"/l/{quote(self.key(lesson), safe='')}"


# Given a name, it works out that lesson alone, and only reads the others.
Reader = Callable[[str | None], Lecture]


def reader(pages: Sequence[Page], queue: JobQueue, folder: Path) -> Reader:
    """Each call reads the files again, so an edit needs no restart. Only changed lessons are worked out."""

    @lru_cache(maxsize=_MOST_LESSONS)
    def lesson_from(name: str, text: str) -> Lesson:
        return worked_out(name, parse(text), pages, queue)

    def read(only: str | None) -> Lecture:
        lessons: list[Lesson] = []
        problems = {}
        files = {path.name: path for place in (BUILT_IN, folder) for path in place.glob("[!.]*.toml")}
        for name, path in sorted(files.items()):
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
                problems[name] = refusal.message
            except Exception:
                logging.getLogger(__name__).exception("Lesson %s failed", name)
                problems[name] = "It met an internal fault; the server’s log has the details."
        return Lecture(lessons, problems)

    return read


def _text_of(path: Path) -> str:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise Invalid(f"It is larger than {_LARGEST_FILE:,} bytes; split it into several lessons.")
        return path.read_text(encoding="utf-8-sig")
    except UnicodeDecodeError:
        raise Invalid("It is not UTF-8 text; save it again with that encoding.") from None
    except OSError as error:
        raise Invalid(f"It cannot be read: {error.strerror}.") from None
