"""The lecture: the lessons that come with Waitfront and a teacher's own, in the order of their file names."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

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


def reader(pages: Sequence[Page], queue: JobQueue, folder: Path) -> Callable[[], Lecture]:
    """Each call reads the files again, so an edit needs no restart. Only changed lessons are worked out."""

    @lru_cache(maxsize=_MOST_LESSONS)
    def lesson_from(name: str, text: str) -> Lesson:
        return worked_out(name, parse(text), pages, queue)

    def read() -> Lecture:
        lessons: list[Lesson] = []
        problems = {}
        files = {path.name: path for place in (BUILT_IN, folder) for path in place.glob("[!.]*.toml")}
        for name, path in sorted(files.items()):
            try:
                if len(lessons) == _MOST_LESSONS:
                    raise Invalid(f"A lecture holds at most {_MOST_LESSONS} lessons.")
                # An empty file takes the built-in lesson of its name out of the lecture.
                if (text := _text_of(path)).strip():
                    lessons.append(lesson_from(path.stem, text))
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
