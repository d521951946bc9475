"""Reading files that a test spells out."""

import io
from pathlib import Path

import xlsxwriter

from waitfront import samples
from waitfront.readers.forecast import read_forecast
from waitfront.readers.log import read_log
from waitfront.readers.options import ForecastOptions, LogOptions
from waitfront.readers.source import Source
from waitfront.readers.traffic import Reading

SAMPLES = Path(samples.__file__).parent


def source(content, name="file.csv"):
    return Source(name, content.encode() if isinstance(content, str) else content)


def log_of(*contents, **options):
    """The log, and how it was read."""
    reading = Reading()
    sources = [each if isinstance(each, Source) else source(each) for each in contents]
    return read_log(sources, LogOptions(**options), reading), reading


def forecast_of(content, **options):
    reading = Reading()
    return read_forecast(source(content), ForecastOptions(**options), reading), reading


def table(header, *columns, separator=","):
    rows = (separator.join(map(str, row)) for row in zip(*columns, strict=True))
    return "\n".join([header, *rows]) + "\n"


def workbook(formats=None, top=0, left=0, **sheets):
    """An xlsx file. `formats` gives number formats by column."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True}) as book:
        styles = {place: book.add_format({"num_format": text}) for place, text in (formats or {}).items()}
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for down, row in enumerate(rows, top):
                for place, cell in enumerate(row):
                    sheet.write(down, left + place, cell, styles.get(place))
    return data.getvalue()
